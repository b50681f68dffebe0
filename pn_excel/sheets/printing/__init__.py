"""Pages for paper: drawn as scenes, and written as PDF."""
