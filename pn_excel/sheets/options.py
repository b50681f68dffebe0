"""The settings that change how results are shown, and never the schedule."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Options:
    time_scale: str = "auto"
    language: str = "en"
