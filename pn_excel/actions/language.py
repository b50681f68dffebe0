"""The language in which an action's errors are shown."""

from collections.abc import Iterator
from contextlib import contextmanager

from pn_excel.plan import PlanError


@contextmanager
def errors_in(language: str) -> Iterator[None]:
    try:
        yield
    except PlanError as error:
        error.language = language
        raise
