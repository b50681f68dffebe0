"""One version of a plan against another, and the work done against the baseline."""
