"""Cells to Plan."""
