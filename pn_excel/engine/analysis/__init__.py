"""What is asked of a schedule beyond its dates: sensitivity, crashing, the checks, and the LP itself."""
