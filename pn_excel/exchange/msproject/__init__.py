"""Microsoft Project's .xml files (MSPDI)."""
