"""Import a library without the large ones that it would use if it found them."""

import sys
from collections.abc import Iterator
from contextlib import contextmanager

_OPTIONAL_LIBRARIES = ("numpy", "pandas", "scipy", "polars", "matplotlib", "plotly")


@contextmanager
def without_optional_imports(*also_hidden: str) -> Iterator[None]:
    """Make numpy, pandas and the like fail to import inside the block, unless already loaded.

    We need none of what they add. They are slow to load, and a fault in one would stop work that
    never uses it.
    """
    hidden = [name for name in (*_OPTIONAL_LIBRARIES, *also_hidden) if name not in sys.modules]
    for name in hidden:
        # Python raises ImportError for a module whose entry is None.
        sys.modules[name] = None  # type: ignore[assignment]
    try:
        yield
    finally:
        for name in hidden:
            del sys.modules[name]
