"""Put an export in place whole, over nothing but an earlier export."""

import json
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from heliobase.errors import HeliobaseError
from heliobase.store.files import flush_tree, replace_file, replace_folder, scratch_path
from heliobase.store.layout import Warehouse

GENERATOR = "heliobase"
# A folder's export lists its files in one of these, under `resources`.
PACKAGE_FILE = "datapackage.json"
INDEX_FILE = "index.json"
# File managers leave these in any folder that they show.
_LITTER = (".DS_Store", "Thumbs.db", "desktop.ini")


@dataclass
class Exported:
    """What an export wrote. `left_out` and `notes` are sentences about single datasets."""

    files: list[Path] = field(default_factory=list)
    left_out: list[str] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)


def require_outside(warehouse: Warehouse, out: Path) -> None:
    for own in (warehouse.database, warehouse.parquet, warehouse.store):
        if out.resolve().is_relative_to(own.resolve()):
            raise HeliobaseError(f"{out} is part of the warehouse. Give --out another path.")


def require_no_other_file(path: Path, is_export: Callable[[Path], bool]) -> None:
    if path.exists() and not (path.is_file() and (path.stat().st_size == 0 or is_export(path))):
        raise HeliobaseError(f"{path} exists and is not an earlier export. Move it, or give --out another path.")


@contextmanager
def new_file(out: Path, is_export: Callable[[Path], bool]) -> Iterator[Path]:
    """A path to write, which becomes `out` if all goes well."""
    if out.is_dir():
        raise HeliobaseError(f"{out} is a folder, and this export is one file. Give --out a file name.")
    require_no_other_file(out, is_export)
    with _beside(out) as scratch:
        yield scratch / "file"
        replace_file(scratch / "file", out.resolve())


@contextmanager
def new_folder(out: Path) -> Iterator[Path]:
    """An empty folder to fill, which becomes `out` if all goes well."""
    _require_replaceable(out)
    with _beside(out) as scratch:
        yield scratch
        flush_tree(scratch)
        _require_replaceable(out)  # a file may have been saved there meanwhile
        replace_folder(scratch, out.resolve())


def write_json(path: Path, document: object) -> None:
    text = json.dumps(document, indent=2, ensure_ascii=False, allow_nan=False)
    path.write_text(f"{text}\n", encoding="utf-8", newline="\n")


def read_own_json(path: Path) -> dict[str, Any]:
    """The document, if an export wrote it; otherwise an empty one."""
    try:
        document = json.loads(path.read_bytes())
    except (OSError, ValueError):
        return {}
    return document if isinstance(document, dict) and document.get("generator") == GENERATOR else {}


@contextmanager
def _beside(out: Path) -> Iterator[Path]:
    parent = out.resolve().parent
    if not parent.exists():
        parent.mkdir(parents=True)
    elif not parent.is_dir():
        raise HeliobaseError(f"{out} cannot be written: {parent} is not a folder.")
    with scratch_path(parent) as scratch:
        scratch.mkdir()
        yield scratch


def _require_replaceable(out: Path) -> None:
    if not out.exists():
        return
    if not out.is_dir():
        raise HeliobaseError(f"{out} is a file, and this export is a folder. Give --out another path.")
    if Path.cwd().is_relative_to(out.resolve()):
        raise HeliobaseError(f"{out} holds the current folder, and an export replaces its folder. Name a new one.")
    own = _listed_paths(out)
    found = (path for path in out.rglob("*") if path.name not in _LITTER)
    if foreign := next((path for path in found if path.relative_to(out) not in own), None):
        raise HeliobaseError(
            f"{out} holds {foreign.relative_to(out)}, which is not from an earlier export. "
            "Move it, or give --out another folder."
        )


def _listed_paths(folder: Path) -> set[Path]:
    files: list[Path] = []
    for name in (PACKAGE_FILE, INDEX_FILE):
        try:
            files += [Path(name), *(Path(entry["path"]) for entry in read_own_json(folder / name)["resources"])]
        except (KeyError, TypeError):
            continue
    return {path for file in files for path in (file, *file.parents)}
