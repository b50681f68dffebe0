"""How a long run says how far it has come."""

import time
from collections.abc import Callable

# Called with how much is done, and of how much.
Progress = Callable[[int, int], None]


def throttled(show: Callable[[int], None], seconds: float = 2) -> Progress:
    """Shows the percentage now and then, and so never in a short run."""
    due = time.monotonic() + seconds

    def progress(done: int, whole: int) -> None:
        nonlocal due
        if time.monotonic() >= due:
            due = time.monotonic() + seconds
            show(100 * done // max(1, whole))

    return progress
