"""A plan as nodes and arcs, the passes over them, and the conflicts that they find."""
