"""Primavera P6's .xer and XML files."""
