"""Time and cost: what it costs to finish sooner, and what to shorten."""
