"""Durations that follow from a quantity of work and a daily output."""

import math

# Decimals kept before rounding up, so that 1.1 / 0.1 is 11 days and not 12.
_SIGNIFICANT_DECIMALS = 9


def days_for_quantity(quantity: float, output_per_day: float, round_up: bool = False) -> float:
    """The working days that a quantity takes. With `round_up`, a day that is begun counts whole."""
    days = round(quantity / output_per_day, _SIGNIFICANT_DECIMALS)
    if round_up and math.isfinite(days):
        return float(math.ceil(days))
    return days
