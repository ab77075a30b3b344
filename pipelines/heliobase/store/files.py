"""Writing so that a crash leaves the old file or the new one, never a part."""

import ctypes
import os
import shutil
import sys
import uuid
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

_AT_FDCWD, _RENAME_EXCHANGE = -100, 2


@contextmanager
def scratch_path(scratch: Path) -> Iterator[Path]:
    """An unused path; whatever is still there afterwards is deleted."""
    path = scratch / uuid.uuid4().hex
    try:
        yield path
    finally:
        delete(path)


def replace_file(finished: Path, destination: Path) -> None:
    flush_to_disk(finished)
    finished.replace(destination)


def flush_to_disk(path: Path) -> None:
    with path.open("rb+") as stream:
        os.fsync(stream.fileno())


def replace_folder(finished: Path, destination: Path) -> None:
    """Swap the two in one step on Linux. Elsewhere the destination is absent for an instant."""
    if not destination.exists():
        finished.rename(destination)
    elif not _exchange(finished, destination):
        with scratch_path(finished.parent) as old:
            destination.rename(old)
            finished.rename(destination)


def link_or_copy(source: Path, destination: Path) -> None:
    try:
        destination.hardlink_to(source)
    except OSError:
        shutil.copyfile(source, destination)


def delete(path: Path) -> None:
    if path.is_dir() and not path.is_symlink():
        shutil.rmtree(path, ignore_errors=True)
    else:
        path.unlink(missing_ok=True)


def _exchange(first: Path, second: Path) -> bool:
    renameat2 = getattr(ctypes.CDLL(None), "renameat2", None) if sys.platform == "linux" else None
    return renameat2 is not None and renameat2(_AT_FDCWD, bytes(first), _AT_FDCWD, bytes(second), _RENAME_EXCHANGE) == 0
