"""The store's Parquet files: records as read, and the tables derived from them."""

import hashlib
from collections.abc import Mapping
from pathlib import Path

import numpy as np
import pyarrow as pa
import pyarrow.parquet as pq

from heliobase.checksums import key_of
from heliobase.errors import HeliobaseError
from heliobase.records import Header, Record
from heliobase.store.files import scratch_path
from heliobase.store.layout import Warehouse
from heliobase.store.registry import TABLES


def save_record(warehouse: Warehouse, record: Record) -> str:
    """Store a record under a key that only its content decides, and return the key."""
    digest = hashlib.sha256()
    for column in record.table.columns:
        digest.update(repr(column.to_pylist()).encode() if column.type == pa.string() else column.to_numpy().tobytes())
    key = key_of(record.header, record.table.column_names, digest.hexdigest())
    if not warehouse.record(key).exists():
        with scratch_path(warehouse.scratch) as path:
            _write(record.table, path)
            path.replace(warehouse.record(key))
    return key


def load_record(warehouse: Warehouse, key: str, header: Header) -> Record:
    try:
        with pq.ParquetFile(warehouse.record(key)) as file:
            return Record(header, file.read(use_threads=False))
    except (OSError, pa.ArrowInvalid) as error:
        raise HeliobaseError(
            f"{warehouse.record(key)} is missing or damaged. Delete it if it is there, and build again with the "
            f"{header.source} files of station {header.station.station_id}."
        ) from error


def save_derived(
    warehouse: Warehouse, key: str, tables: Mapping[str, pa.Table], texts: Mapping[str, str] | None = None
) -> None:
    """The folder appears whole or not at all, so that its being there means the work is done."""
    with scratch_path(warehouse.scratch) as folder:
        folder.mkdir()
        for name, table in tables.items():
            if table.num_rows:
                _write(table, folder / f"{name}.parquet")
        for name, text in (texts or {}).items():
            (folder / name).write_text(text, encoding="utf-8")
        if not (warehouse.derived / key).exists():
            folder.rename(warehouse.derived / key)


def conform(name: str, columns: Mapping[str, object], identity: Mapping[str, str]) -> pa.Table:
    """A registry table from its columns. NaN becomes NULL, and so does a column that is left out."""
    schema = TABLES[name].arrow_schema
    if unknown := columns.keys() - set(schema.names):
        raise KeyError(f"{name} has no column {sorted(unknown)} in the registry")
    arrays = {column: _array(values, schema.field(column).type) for column, values in columns.items()}
    count = len(next(iter(arrays.values())))
    for column, value in identity.items():
        arrays[column] = pa.DictionaryArray.from_arrays(np.zeros(count, dtype=np.int8), [value])
    return pa.table({field.name: arrays.get(field.name, pa.nulls(count, field.type)) for field in schema})


def _array(values: object, kind: pa.DataType) -> pa.Array:
    if isinstance(values, pa.DictionaryArray):  # Parquet stores it as plain text, and far faster
        return values
    return pa.array(values, from_pandas=True).cast(kind)


def _write(table: pa.Table, path: Path) -> None:
    # Weather has few distinct values and packs best by dictionary; times and the sun's position do not.
    times = [field.name for field in table.schema if pa.types.is_timestamp(field.type)]
    varied = {*times, "solar_zenith_deg", "solar_azimuth_deg", "ghi_extra_wh_m2"}
    pq.write_table(
        table,
        path,
        compression="zstd",
        store_schema=False,
        use_dictionary=[name for name in table.column_names if name not in varied],
        column_encoding=dict.fromkeys(times, "DELTA_BINARY_PACKED"),
        # Enough for a query to pass over the files of other datasets, and the years that it does not ask for.
        write_statistics=["dataset_id", "site_id", "source", *times],
    )
