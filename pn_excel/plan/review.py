"""The thresholds of the schedule check. The defaults are the DCMA's."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Thresholds:
    """Shares are in percent."""

    missing_logic_limit: float = 5
    leads_limit: float = 0
    lags_limit: float = 5
    finish_to_start_limit: float = 90
    hard_constraints_limit: float = 5
    high_float_limit: float = 5
    high_float_days: float = 44
    negative_float_limit: float = 0
    high_duration_limit: float = 5
    high_duration_days: float = 44
    missed_finishes_limit: float = 5
    cpli_limit: float = 0.95
    bei_limit: float = 0.95
