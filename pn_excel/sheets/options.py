"""The settings that change how results are shown, and never the schedule."""

import re
from dataclasses import dataclass, field

from pn_excel.plan.review import Thresholds


def titles_in(setting: str) -> list[str]:
    return [title for part in re.split("[,;、，\n]", setting) if (title := part.strip())]


@dataclass(frozen=True)
class Options:
    time_scale: str = "auto"
    language: str = "en"
    revision: str = ""
    paper: str = "auto"
    show_columns: str = ""  # this and the next two list headers
    client_columns: str = ""
    group_by: str = ""
    thresholds: Thresholds = field(default_factory=Thresholds)
