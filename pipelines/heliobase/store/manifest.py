"""What a warehouse has loaded. With the stored records, it is all that a rebuild needs."""

import json
from dataclasses import dataclass, field

from pydantic import TypeAdapter

from heliobase.checksums import key_of
from heliobase.errors import HeliobaseError, Problem
from heliobase.records import RecordSummary
from heliobase.store.files import replace_file, scratch_path
from heliobase.store.layout import FORMAT_VERSION, Warehouse


@dataclass(frozen=True)
class Member:
    """One file's worth of data: an input file itself (`name` is empty), or a file in a zip."""

    name: str
    format: str | None = None
    records: tuple[str, ...] = ()
    rows_set_aside: int = 0
    problems: tuple[Problem, ...] = ()
    refusal: Problem | None = None
    is_skipped: bool = False


@dataclass(frozen=True)
class InputFile:
    """What some bytes gave, and the paths at which they were seen. `read_key` stands for how they were read."""

    paths: tuple[str, ...]
    read_key: str
    members: tuple[Member, ...]

    @property
    def records(self) -> list[str]:
        return [key for member in self.members for key in member.records]


@dataclass(frozen=True)
class Published:
    """The database that is in place.

    `derived` are the folders of store/derived behind it, `derived_before` those behind the one before, and
    `history` the folder that it left for the next build to compare itself with.
    """

    content_key: str = ""
    settings: str = "{}"
    stamp: str = ""
    sites: int = 0
    datasets: int = 0
    sites_changed: int = 0
    history: str = ""
    derived: tuple[str, ...] = ()
    derived_before: tuple[str, ...] = ()


@dataclass
class Manifest:
    """`files` is by checksum and `records` by key. Fields may be added, with a default; none may change."""

    format_version: int = FORMAT_VERSION
    files: dict[str, InputFile] = field(default_factory=dict)
    records: dict[str, RecordSummary] = field(default_factory=dict)
    # What placing and cleaning found, by record, so that a build with nothing to do can still say it.
    unplaced: dict[str, Problem] = field(default_factory=dict)
    warnings: dict[str, tuple[str, ...]] = field(default_factory=dict)
    datasets: dict[str, tuple[str, ...]] = field(default_factory=dict)
    # Only where a path has held several files: which came last, and by record a checksum of the weather alone.
    latest_at: dict[str, str] = field(default_factory=dict)
    value_sums: dict[str, str] = field(default_factory=dict)
    # What every build says of the settings, and the subjects of warnings that are given only once.
    setting_warnings: tuple[Problem, ...] = ()
    announced: tuple[str, ...] = ()
    # Folders of store/derived behind a database that may be in place without `published` saying so yet.
    incoming: tuple[str, ...] = ()
    published: Published = Published()


_CODEC = TypeAdapter(Manifest)


def stamp_of(warehouse: Warehouse) -> str:
    """Differs once the database is moved, copied, changed or deleted. It names its own folder, so a move counts."""
    status = warehouse.database.stat() if warehouse.database.exists() else None
    return key_of(str(warehouse.root), status and (status.st_size, status.st_mtime_ns))


def load_manifest(warehouse: Warehouse) -> Manifest:
    if not warehouse.manifest.exists():
        if warehouse.database.exists():
            raise HeliobaseError(
                f"{warehouse.manifest} is missing, so a build would drop what {warehouse.database} holds. "
                "Restore the store folder, or delete the database to start afresh."
            )
        return Manifest()
    try:
        content = json.loads(warehouse.manifest.read_bytes())
        warehouse.require_known_format(content["format_version"])
        return _CODEC.validate_python(content)
    except (ValueError, KeyError, TypeError) as error:
        raise HeliobaseError(
            f"{warehouse.manifest} is damaged. Restore it from a copy, or build in a new folder with --warehouse."
        ) from error


def save_manifest(warehouse: Warehouse, manifest: Manifest) -> None:
    with scratch_path(warehouse.scratch) as path:
        path.write_bytes(_CODEC.dump_json(manifest))
        replace_file(path, warehouse.manifest)
