"""An imported P6 file with the planner's edits."""
