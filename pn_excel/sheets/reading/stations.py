"""How far apart a plan's stations are, which a chainage such as No.12+10 does not say."""

from collections.abc import Sequence

from pn_excel.cells.chainages import Chainage, chainage_of
from pn_excel.cells.text import Unreadable
from pn_excel.plan import NOWHERE, Problem
from pn_excel.plan.locations import KILOMETRE, Notation
from pn_excel.sheets.reading.settings import Settings

# Numbered pegs in Japan are mostly 20 m apart. Other stations are mostly 100 m or 100 ft apart.
_USUAL_PITCH_OF_PEGS = 20
_USUAL_PITCH = 100
_PEG_PREFIX = "No."


class Stations:
    """The pitch for all the chainages of one plan: that of Settings, or else the usual one."""

    def __init__(self, chainages: Sequence[Chainage], settings: Settings) -> None:
        self._typed_pitch = str(settings.values.get("station_pitch", ""))
        self._place = settings.places.get("station_pitch", NOWHERE)
        self._kilometre_count = sum(chainage.has_kilometres for chainage in chainages)
        self._counted = [chainage for chainage in chainages if self._counts_stations(chainage)]
        self._prefix = max((chainage.prefix for chainage in self._counted), default="")
        self._stated_pitch = _pitch_in(self._typed_pitch)
        self._pitch = self._stated_pitch or self._usual_pitch()

    @property
    def notation(self) -> Notation:
        """The way in which the plan writes most of its chainages."""
        if len(self._counted) > self._kilometre_count:
            return Notation(self._pitch, self._prefix)
        if self._kilometre_count:
            return Notation(KILOMETRE)
        return Notation()

    def distance(self, chainage: Chainage) -> float:
        """Work out a chainage. Raises Unreadable if its offset reaches past the next station."""
        if not self._counts_stations(chainage):
            return chainage.at_pitch(KILOMETRE)
        if abs(chainage.distance) > self._pitch:
            raise Unreadable("offset_over_pitch")
        return chainage.at_pitch(self._pitch)

    def warnings(self) -> list[Problem]:
        """Say what pitch was assumed, if any chainage needs one and Settings has none."""
        if self._stated_pitch or not self._counted:
            return []
        example = max(self._counted, key=lambda chainage: chainage.at_pitch(self._pitch))
        distance = example.at_pitch(self._pitch)
        text = Notation(self._pitch, self._prefix).text(distance)
        values = {"pitch": self._pitch, "text": text, "distance": distance}
        return [Problem("station_pitch_assumed", self._place, values, "warning")]

    def _counts_stations(self, chainage: Chainage) -> bool:
        """Among chainages such as 1+200, a bare 1+50 is a kilometre and 50 metres."""
        if chainage.stations is None:
            return False
        return bool(chainage.prefix) or not self._kilometre_count

    def _usual_pitch(self) -> float:
        longest_offset = max((abs(chainage.distance) for chainage in self._counted), default=0)
        if self._prefix == _PEG_PREFIX and longest_offset < _USUAL_PITCH_OF_PEGS:
            return _USUAL_PITCH_OF_PEGS
        return _USUAL_PITCH


def _pitch_in(text: str) -> float | None:
    """Read a pitch such as "20", "20 m" or "100 ft". None if it is no length above zero."""
    length = chainage_of(text.casefold().removesuffix("ft"))
    if length is None or length.stations is not None or length.distance <= 0:
        return None
    return length.distance
