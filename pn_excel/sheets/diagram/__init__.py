"""The precedence network as a drawing: choose, place, route, draw, render."""
