"""Times at nodes become dates, floats, slack, the critical path and warnings."""
