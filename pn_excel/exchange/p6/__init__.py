"""Primavera P6's .xer files."""
