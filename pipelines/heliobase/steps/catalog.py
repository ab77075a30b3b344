"""The tables that a build makes in memory: sites, datasets, their files, and the handbooks."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import asdict
from functools import cache

import pyarrow as pa

from heliobase.checksums import file_sha256
from heliobase.gazetteer import Site
from heliobase.handbooks import load_handbooks
from heliobase.placement.datasets import Dataset
from heliobase.steps.choices import Choice
from heliobase.steps.ledger import file_name
from heliobase.store.manifest import Manifest
from heliobase.store.registry import TABLES

_Row = Mapping[str, object]


def catalog_tables(
    sites: Iterable[Site], choices: Sequence[Choice], manifest: Manifest, info: _Row
) -> dict[str, pa.Table]:
    datasets = [choice.constants.climate.dataset for choice in choices]
    rows: dict[str, Iterable[_Row]] = {
        **load_handbooks().tables,
        "warehouse_info": [info],
        "sites": (asdict(site) | {"spellings": "|".join(site.spellings) or None} for site in sites),
        "datasets": map(_dataset_row, choices),
        "source_files": (*_handbook_files(datasets), *_weather_files(datasets, manifest)),
    }
    return {name: pa.Table.from_pylist(list(table), TABLES[name].arrow_schema) for name, table in rows.items()}


def _dataset_row(choice: Choice) -> _Row:
    return {
        **choice.constants.climate.dataset.description,
        "first_year": min(choice.years, default=None),
        "last_year": max(choice.years, default=None),
        "is_preferred": choice.is_preferred,
    }


def _handbook_files(datasets: Sequence[Dataset]) -> Iterator[_Row]:
    by_origin = {(dataset.source, dataset.site_id): dataset for dataset in datasets if dataset.kind == "handbook"}
    checksum = cache(file_sha256)
    for climate in load_handbooks().climates:
        for path in climate.files:
            identity = by_origin[climate.source, climate.site_id].identity
            yield {
                **identity,
                "file_name": path.name,
                "sha256": checksum(path),
                "format": "handbook",
                "rows_set_aside": 0,
            }


def _weather_files(datasets: Sequence[Dataset], manifest: Manifest) -> Iterator[_Row]:
    fed = {key: dataset.identity for dataset in datasets for key, _ in dataset.records}
    for sha256, file in manifest.files.items():
        for member in file.members:
            identities = {fed[key]["dataset_id"]: fed[key] for key in member.records if key in fed}
            for identity in identities.values():
                yield {
                    **identity,
                    "file_name": f"{file_name(file)}/{member.name}".rstrip("/"),
                    "sha256": sha256,
                    "format": member.format,
                    "rows_set_aside": member.rows_set_aside,
                }
