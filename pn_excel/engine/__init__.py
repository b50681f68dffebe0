"""Plan to Schedule. Nothing here knows a cell. Private."""
