"""What the LP can tell beyond dates: sensitivity, crashing, and the model itself."""
