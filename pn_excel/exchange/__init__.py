"""Other programs' files, to and from Plan. Private."""
