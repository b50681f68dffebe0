"""One function for each button or command, written once for both hosts. Private."""
