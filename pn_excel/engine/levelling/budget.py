"""The time that levelling may take, counted in work done. A clock would make the answer depend on the computer."""

import time

from pn_excel.engine.long_runs import Progress

_SLOWEST = 3  # times as slow as usual. Beyond that the clock ends it after all.


class Budget:
    def __init__(self, seconds: float, progress: Progress) -> None:
        self.seconds, self.spent, self._progress = seconds, 0.0, progress
        self._give_up = time.monotonic() + _SLOWEST * seconds + 30

    def spend(self, seconds: float) -> None:
        self.spent += seconds
        self.report()

    def report(self, meanwhile: float = 0) -> None:
        self._progress(min(99, int(100 * (self.spent + meanwhile) / max(self.seconds, 0.001))), 100)

    @property
    def by_the_clock(self) -> float:
        return max(0, self._give_up - time.monotonic())

    @property
    def left(self) -> float:
        return max(0, self.seconds - self.spent) if self.by_the_clock else 0

    @property
    def is_spent(self) -> bool:
        return not self.left
