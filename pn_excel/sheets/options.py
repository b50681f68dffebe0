"""The settings that change how results are shown, and never the schedule."""

from dataclasses import dataclass, field

from pn_excel.plan.review import Thresholds


@dataclass(frozen=True)
class Options:
    time_scale: str = "auto"
    language: str = "en"
    revision: str = ""
    paper: str = "auto"
    thresholds: Thresholds = field(default_factory=Thresholds)
