"""Resources: their load, and the schedule that keeps within their limits."""
