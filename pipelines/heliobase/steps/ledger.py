"""Keep the manifest in step with the files that builds are given."""

from collections.abc import Iterable, Sequence, Set
from dataclasses import replace
from pathlib import PurePath
from typing import TYPE_CHECKING

from heliobase.checksums import key_of, version_of
from heliobase.records import RecordSummary
from heliobase.settings import Settings
from heliobase.steps.inputs import Input, printable
from heliobase.store.layout import Warehouse
from heliobase.store.manifest import InputFile, Manifest

if TYPE_CHECKING:
    from heliobase.steps.read import ReadResult


def file_name(file: InputFile) -> str:
    """The same bytes may have come under several names. The choice among them does not depend on their order."""
    return min(PurePath(path).name for path in file.paths)


def unread(manifest: Manifest, inputs: Sequence[Input], warehouse: Warehouse, settings: Settings) -> list[Input]:
    """One input for each content that today's readers have not seen, or whose stored records are gone."""

    def is_known(given: Input) -> bool:
        file = manifest.files.get(given.sha256)
        return (
            file is not None
            and file.read_key in (_success_key(), _refusal_key(given, settings))
            and all(warehouse.record(key).exists() for key in file.records)
        )

    known = {given.sha256 for given in inputs if is_known(given)}
    return list({given.sha256: given for given in reversed(inputs) if given.sha256 not in known}.values())[::-1]


def enter(manifest: Manifest, given: Input, result: "ReadResult", settings: Settings) -> None:
    before = manifest.files.get(given.sha256)
    if before and before.records and not result.records:
        # What it once gave stays, even if a later reader refuses it.
        manifest.files[given.sha256] = replace(before, read_key=_success_key() if result.is_final else "")
        return
    is_refused = any(member.refusal for member in result.members)
    read_key = _refusal_key(given, settings) if is_refused else _success_key()
    manifest.files[given.sha256] = InputFile(
        before.paths if before else (), read_key if result.is_final else "", result.members
    )
    manifest.records |= result.records


def settle(manifest: Manifest, inputs: Sequence[Input]) -> None:
    """Note where each input is, retire the versions that it replaces, and forget what nothing refers to."""
    at_path = {printable(given.path): given.sha256 for given in inputs}
    for path, sha256 in at_path.items():
        file = manifest.files[sha256]
        manifest.files[sha256] = replace(file, paths=tuple(sorted({*file.paths, path})))

    present = set(at_path.values())
    for sha256, file in list(manifest.files.items()):
        if sha256 in present:
            continue
        successors = [manifest.files[at_path[path]] for path in file.paths if path in at_path]
        newer = [manifest.records[key] for successor in successors for key in successor.records]
        _drop_from(manifest, sha256, {key for key in file.records if _is_replaced(manifest.records[key], newer)})
    used = {key for file in manifest.files.values() for key in file.records}
    manifest.records = {key: record for key, record in manifest.records.items() if key in used}


def drop(manifest: Manifest, keys: Set[str]) -> None:
    for sha256 in list(manifest.files):
        _drop_from(manifest, sha256, keys)


def _drop_from(manifest: Manifest, sha256: str, keys: Set[str]) -> None:
    """A file that loses some records is read again if a build is given it; one left with none is forgotten."""
    file = manifest.files[sha256]
    members = [replace(member, records=tuple(k for k in member.records if k not in keys)) for member in file.members]
    if not any(member.records for member in members):
        del manifest.files[sha256]
    elif not keys.isdisjoint(file.records):
        manifest.files[sha256] = replace(file, read_key="", members=tuple(members))


def _is_replaced(old: RecordSummary, newer: Iterable[RecordSummary]) -> bool:
    """A file saved over another replaces it where both cover the same station and time.

    A name such as download.csv, used again for another station or year, replaces nothing.
    """
    return any(
        _subject(new) == _subject(old) and new.first_time <= old.last_time and old.first_time <= new.last_time
        for new in newer
    )


def _subject(record: RecordSummary) -> tuple[object, ...]:
    header, station = record.header, record.header.station
    return (
        header.source,
        header.edition,
        station.station_id or station.name or (station.latitude, station.longitude),
    )


def _success_key() -> str:
    return version_of("readers", "records.py", "steps/read.py")


def _refusal_key(given: Input, settings: Settings) -> str:
    """Another name or a higher limit may cure a refusal."""
    return key_of(_success_key(), given.path.name, settings.max_unpacked_mb)
