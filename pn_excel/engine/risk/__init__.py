"""How likely the finish is, by scheduling many samples. Only this and `network/batch.py` use numpy."""
