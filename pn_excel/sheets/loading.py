"""Import a library without the large ones that it would use if it found them."""

import sys
from collections.abc import Iterator
from contextlib import contextmanager

_OPTIONAL = ("numpy", "pandas", "scipy", "polars", "matplotlib", "plotly")


@contextmanager
def without_extras(*more: str) -> Iterator[None]:
    """We need none of what they add. They are slow to load, and a fault in one would stop work that never uses it."""
    hidden = [name for name in (*_OPTIONAL, *more) if name not in sys.modules]
    sys.modules.update(dict.fromkeys(hidden))  # type: ignore[arg-type]
    try:
        yield
    finally:
        for name in hidden:
            del sys.modules[name]
