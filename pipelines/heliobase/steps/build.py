"""One build: its stages in order, each a list of jobs that may run anywhere and at once."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field
from importlib.metadata import version
from pathlib import Path
from typing import Any

import pyarrow as pa

from heliobase.checksums import key_of, version_of
from heliobase.errors import HeliobaseError
from heliobase.gazetteer import handbook_sites
from heliobase.handbooks import load_handbooks
from heliobase.placement.datasets import Grouping, handbook_dataset
from heliobase.placement.sites import SiteIndex
from heliobase.report import BuildReport
from heliobase.resources import HANDBOOKS_DIR, SITES_FILE, SQL_DIR
from heliobase.settings import Settings
from heliobase.steps import ledger
from heliobase.steps.catalog import catalog_tables
from heliobase.steps.choices import Choice, choose
from heliobase.steps.derive import ClimateJob, derive_climate, derive_constants, method_version
from heliobase.steps.faults import faults_of
from heliobase.steps.inputs import find_inputs
from heliobase.steps.place import place_records
from heliobase.steps.read import ReadJob, read_file
from heliobase.store.connection import content_key, open_published
from heliobase.store.database import Contents
from heliobase.store.layout import FORMAT_VERSION, Warehouse
from heliobase.store.manifest import load_manifest, save_manifest
from heliobase.store.parquet import load_record
from heliobase.store.publish import publish


@dataclass(frozen=True)
class Stage:
    """Whoever runs a stage calls `work` on every job, and puts what it returns in `results`, in order."""

    title: str
    work: Callable[[Any], Any]
    jobs: Sequence[object]
    results: list[Any] = field(default_factory=list)


class Build:
    """The caller holds the warehouse's lock from start to end."""

    def __init__(self, paths: Sequence[Path], warehouse: Warehouse, settings: Settings) -> None:
        self.warehouse = warehouse
        self.settings = settings
        self._settings_json = settings.model_dump_json(exclude={"fetch"})
        self._manifest = load_manifest(warehouse)
        self._inputs = find_inputs(paths, warehouse)
        self._unread = ledger.unread(self._manifest, self._inputs.files, warehouse, settings)
        self._sites = SiteIndex(handbook_sites())
        self._grouping = Grouping()
        self._choices: list[Choice] = []
        self._derived: set[str] = set()
        self._changed = False

    def has_work(self) -> bool:
        if self._unread:
            return True
        ledger.settle(self._manifest, self._inputs.files)
        if not self._is_published():
            return True
        save_manifest(self.warehouse, self._manifest)  # a known file may have turned up at a new path
        return False

    def stages(self) -> Iterator[Stage]:
        reading = Stage(
            "Read files", read_file, [ReadJob(self.warehouse, self.settings, given) for given in self._unread]
        )
        yield reading
        for given, result in zip(self._unread, reading.results, strict=True):
            ledger.enter(self._manifest, given, result, self.settings)
        ledger.settle(self._manifest, self._inputs.files)

        datasets = [
            handbook_dataset(book.source, self._sites.sites[book.site_id]) for book in load_handbooks().climates
        ]
        self._grouping = place_records(self._manifest.records, self._sites, self._stored_table)
        datasets += self._grouping.datasets
        climates = [ClimateJob(self.warehouse, self.settings, dataset) for dataset in datasets]
        yield self._stage_of("Derive climates", derive_climate, climates)
        self._choices = choose(climates)
        self._manifest.unplaced = self._grouping.unplaced
        self._manifest.warnings = {
            key: tuple(f"{choice.dataset.dataset_id}: {warning}" for warning in choice.warnings)
            for choice in self._choices
            for key, _ in choice.dataset.records
            if choice.warnings
        }
        yield self._stage_of("Derive constants", derive_constants, [choice.constants for choice in self._choices])

    def publish(self) -> None:
        if self._is_published() and not self._derived:
            save_manifest(self.warehouse, self._manifest)
            return
        info = {
            "format_version": FORMAT_VERSION,
            "heliobase_version": version("heliobase"),
            "method_version": method_version(),
            "settings": self._settings_json,
            "content_key": self._content_key(),
        }
        tables = catalog_tables(
            self._sites.sites.values(), self._choices, self._grouping.lists_used, self._manifest, info
        )
        jobs = [choice.constants for choice in self._choices]
        folders = {job.climate.dataset.dataset_id: (job.climate.folder, job.folder) for job in jobs}
        publish(self.warehouse, self._manifest, Contents(tables, folders, frozenset(self._manifest.derived)))
        self._changed = True

    def report(self) -> BuildReport:
        faults = faults_of(self._inputs, self._manifest)
        with open_published(self.warehouse) as connection:
            counts = connection.execute("select (select count(*) from sites), (select count(*) from datasets)")
            ((sites, datasets),) = counts.fetchall()
        return BuildReport(
            database=self.warehouse.database,
            changed=self._changed,
            sites=sites,
            datasets=datasets,
            files_read=len(self._unread),
            datasets_derived=len(self._derived),
            refused=tuple(faults.refused),
            warnings=tuple(faults.warnings),
            skipped=tuple(faults.skipped),
        )

    def _stored_table(self, key: str) -> pa.Table:
        return load_record(self.warehouse, key, self._manifest.records[key].header).table

    def _stage_of(self, title: str, work: Callable[[Any], None], jobs: Sequence[Any]) -> Stage:
        undone = [job for job in jobs if not job.folder.exists()]
        self._derived.update(map(str, undone))
        return Stage(title, work, undone)

    def _content_key(self) -> str:
        files = sorted(
            (sha256, ledger.file_name(file), [member for member in file.members if member.records])
            for sha256, file in self._manifest.files.items()
            if file.records
        )
        code = version_of(".", SQL_DIR, HANDBOOKS_DIR, SITES_FILE)
        return key_of(code, self._settings_json, files)

    def _is_published(self) -> bool:
        try:
            with open_published(self.warehouse) as connection:
                is_current = content_key(connection) == self._content_key()
        except HeliobaseError:
            return False
        folders = (self.warehouse.parquet, *(self.warehouse.derived / key for key in self._manifest.derived))
        return is_current and all(folder.is_dir() for folder in folders)
