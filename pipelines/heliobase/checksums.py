"""Short, stable keys for content, settings and code: what a build compares to know what it may skip."""

import hashlib
from functools import cache
from pathlib import Path

from heliobase.resources import PACKAGE_DIR


def key_of(*parts: object) -> str:
    """A key for values whose `repr` is the same in every run."""
    return hashlib.sha256(repr(parts).encode()).hexdigest()[:20]


def file_sha256(path: Path) -> str:
    with path.open("rb") as stream:
        return hashlib.file_digest(stream, "sha256").hexdigest()


@cache
def version_of(*parts: str | Path) -> str:
    """A key for the package's own files and folders. It needs no raising by hand when a method changes."""
    roots = [PACKAGE_DIR / part for part in parts]
    files = [file for root in roots for file in (sorted(root.rglob("*")) if root.is_dir() else [root])]
    return key_of([file_sha256(file) for file in files if file.suffix in (".py", ".sql", ".csv", ".tsv")])
