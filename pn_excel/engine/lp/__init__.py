"""The Pyomo model, GLPK, and the starting basis that a pass gives it."""
