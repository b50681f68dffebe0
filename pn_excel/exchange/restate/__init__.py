"""Restate a schedule for a program that has no maximum lags and no interruption, so that it gives the same dates.

What that program lacks is taken out. Every activity that would then start sooner is held by a constraint.
"""
