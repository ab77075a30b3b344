"""One file through the readers and the cleaning, into pandas."""

import warnings
from dataclasses import replace
from pathlib import Path

import pandas as pd

from heliobase.cleaning.grid import to_grid
from heliobase.derive.from_hours import hourly_columns
from heliobase.errors import InputError
from heliobase.gazetteer import handbook_sites
from heliobase.models.sun import hourly_sun
from heliobase.placement.datasets import weather_datasets
from heliobase.placement.sites import SiteIndex
from heliobase.readers.containers import Unpacker
from heliobase.readers.registry import read_content
from heliobase.records import Record
from heliobase.settings import load_settings
from heliobase.steps.inputs import is_companion
from heliobase.steps.read import summarise
from heliobase.store.parquet import conform


def read_into_pandas(path: Path) -> pd.DataFrame:
    try:
        records = {str(index): record for index, record in enumerate(_read_records(path))}
        datasets = weather_datasets({key: summarise(r) for key, r in records.items()}, SiteIndex(handbook_sites()))
        if len(datasets) != 1:
            raise InputError(f"it holds {len(datasets)} datasets, not one", "Load it with build() instead.")
    except InputError as error:
        raise error.in_file(str(path)) from None
    (dataset,) = datasets
    place = dataset.place
    hours = to_grid([records[key] for key, _ in dataset.records], place.utc_offset_h)
    sun = hourly_sun(hours.time_start, place.latitude, place.longitude, place.utc_offset_h)
    frame = conform("hourly_weather", hourly_columns(hours, sun, hours.in_record()), dataset.identity).to_pandas()
    frame.attrs = dataset.description
    return frame


def _read_records(path: Path) -> list[Record]:
    try:
        data = path.read_bytes()
    except OSError as error:
        raise InputError(f"it cannot be read ({error.strerror})", "Check the path and its permissions.") from error
    records: list[Record] = []
    for name, content in Unpacker(load_settings().max_unpacked_mb).members(data):
        if name and is_companion(name):
            continue
        shown = f"{path}/{name}".rstrip("/")
        try:
            _, reading = read_content(name or path.name, content)
        except InputError as error:
            raise error.in_file(shown) from None
        records += reading.records
        if reading.problems:
            first = replace(reading.problems[0], file=shown)
            warnings.warn(f"{reading.rows_set_aside} damaged rows were set aside. {first}", stacklevel=4)
    return records
