"""Write a file atomically, that is, completely or not at all.

The content goes into a draft in the same folder, which then takes the file's place.
"""

import contextlib
import os
import stat
import sys
import time
from collections.abc import Callable, Iterator
from contextvars import ContextVar
from pathlib import Path
from typing import BinaryIO

from pn_excel.plan import PlanError

_DRAFT_NAME = ".pn-excel-{}.tmp"
_DRAFT_RANDOM_BYTES = 6
# Matches .pn-excel-0123456789ab.tmp
_DRAFT_GLOB = _DRAFT_NAME.format("[0-9a-f]" * (2 * _DRAFT_RANDOM_BYTES))
_ABANDONED_AFTER_SECONDS = 24 * 60 * 60  # no draft that is in use is a day old

# Windows' error codes.
_ERROR_SHARING_VIOLATION = 32
_ERROR_LOCK_VIOLATION = 33

_before_saving: ContextVar[Callable[[], None] | None] = ContextVar("before_saving", default=None)


@contextlib.contextmanager
def before_each_save(check: Callable[[], None]) -> Iterator[None]:
    """Have `save_bytes` call `check` first, within the block. By raising, it prevents the save."""
    token = _before_saving.set(check)
    try:
        yield
    finally:
        _before_saving.reset(token)


def save_bytes(path: Path, data: bytes, overwrite: bool) -> None:
    """Write a whole file atomically. Raises PlanError if that cannot be done."""
    check = _before_saving.get()
    if check is not None:
        check()
    with atomic_write(path, overwrite) as file:
        file.write(data)


@contextlib.contextmanager
def atomic_write(path: Path, overwrite: bool) -> Iterator[BinaryIO]:
    """Open a draft that takes the place of `path` once it is whole and on the disk.

    If the block raises, the draft is deleted and `path` stays as it was. A symbolic link is
    followed, and an existing file keeps its permissions.
    """
    path = Path(os.path.realpath(path))
    draft = path.with_name(_DRAFT_NAME.format(os.urandom(_DRAFT_RANDOM_BYTES).hex()))
    _delete_abandoned_drafts(path.parent)
    try:
        check_writable(path, overwrite)
        with open(draft, "xb") as file:
            _copy_permissions(path, draft)
            yield file
            file.flush()
            os.fsync(file.fileno())
        # The file may have been opened or made in the meantime.
        check_writable(path, overwrite)
        _move_into_place(draft, path)
    except OSError as error:
        reason = error.strerror or str(error)
        raise PlanError.of("cannot_write", file=path.name, reason=reason) from error
    finally:
        with contextlib.suppress(OSError):
            draft.unlink()


def check_writable(path: Path, overwrite: bool) -> None:
    """Raise PlanError if a file exists and is open, read-only, or not to be overwritten."""
    if not os.path.lexists(path):
        return
    if not overwrite:
        raise PlanError.of("file_exists", file=path.name)
    # Outside Windows nothing else would stop us from replacing a file that is open.
    if lock_name := lock_file_of(path):
        raise PlanError.of("file_locked", file=path.name, lock=lock_name)
    if path.exists() and _is_read_only(path):
        raise PlanError.of("file_read_only", file=path.name)


def lock_file_of(path: Path) -> str | None:
    """The name of the lock file that Excel or LibreOffice has put beside an open file, if any."""
    for lock_name in (f"~${path.name}", f".~lock.{path.name}#"):
        if os.path.lexists(path.with_name(lock_name)):
            return lock_name
    return None


def is_held(path: Path) -> bool:
    """Whether another program has a file open on Windows, and so keeps us out.

    Python's `open` reports that as a lack of permission.
    """
    if sys.platform == "win32":
        import _winapi

        no_sharing = 0
        try:
            handle = _winapi.CreateFile(
                str(path),
                _winapi.GENERIC_READ,
                no_sharing,
                _winapi.NULL,  # the security attributes
                _winapi.OPEN_EXISTING,
                0,  # the flags
                _winapi.NULL,  # the template file
            )
            _winapi.CloseHandle(handle)
        except OSError as error:
            return error.winerror in (_ERROR_SHARING_VIOLATION, _ERROR_LOCK_VIOLATION)
    return False


def _is_read_only(path: Path) -> bool:
    owner_may_write = path.stat().st_mode & stat.S_IWUSR
    return not owner_may_write or not os.access(path, os.W_OK)


def _copy_permissions(path: Path, draft: Path) -> None:
    if not path.exists():
        return
    with contextlib.suppress(OSError):  # some network drives have no modes
        os.chmod(draft, stat.S_IMODE(path.stat().st_mode))


def _move_into_place(draft: Path, path: Path) -> None:
    try:
        os.replace(draft, path)
    except PermissionError:
        if is_held(path):
            raise PlanError.of("file_held", file=path.name) from None
        raise PlanError.of("file_read_only", file=path.name) from None


def _delete_abandoned_drafts(folder: Path) -> None:
    """Delete the drafts that were left behind by saves that were killed."""
    with contextlib.suppress(OSError):
        for draft in folder.glob(_DRAFT_GLOB):
            age = time.time() - draft.stat().st_mtime
            if age > _ABANDONED_AFTER_SECONDS:
                draft.unlink()
