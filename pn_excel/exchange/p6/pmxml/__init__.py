"""P6 XML holds what an .xer does under other names, so it is turned into an .xer's tables, and back."""
