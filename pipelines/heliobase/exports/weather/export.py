"""Which datasets become files, and where the files go."""

import re
import sys
from collections.abc import Sequence
from pathlib import Path
from typing import Literal

import duckdb

from heliobase.errors import HeliobaseError, UsageError
from heliobase.exports.weather.epw import epw_file
from heliobase.exports.weather.record import NotExportableError, load_record
from heliobase.exports.weather.sam import sam_file
from heliobase.exports.weather.years import choose_year
from heliobase.store.files import replace_file, scratch_path
from heliobase.store.layout import Warehouse

_FORMATS = {"epw": (epw_file, ".epw"), "sam": (sam_file, ".csv")}


def export_weather(
    connection: duckdb.DuckDBPyConnection,
    file_format: Literal["epw", "sam"],
    dataset_ids: Sequence[str],
    sites: Sequence[str],
    out: Path,
    year: str | None,
) -> list[Path]:
    """Write a file for each dataset, and for each site id's best dataset; with neither, for every site that has one.

    `out` is a folder, or for one dataset its file. `year` is a calendar year, "design", or "typical" (the default).
    Of several datasets, those that give no file are named on standard error, as is anything filled or missing.
    """
    make_file, suffix = _FORMATS[file_format]
    choice = _parse_year(year)
    chosen = list(dict.fromkeys([*dataset_ids, *(_of_sites(connection, sites) if sites or not dataset_ids else [])]))
    is_single = len(chosen) == 1 and bool(dataset_ids or sites)
    if not is_single and out.is_file():
        raise UsageError(f"{out} is a file, and several datasets need a folder. Name one, or one --site or --dataset.")

    written = []
    for dataset_id in chosen:
        try:
            record = load_record(connection, dataset_id)
            file = make_file(record, choose_year(record, choice))
        except NotExportableError as error:
            if is_single:
                raise HeliobaseError(f"{dataset_id} cannot be exported: {error}") from error
            print(f"{dataset_id} is left out: {error}", file=sys.stderr)
            continue
        path = out if is_single and not out.is_dir() else out / f"{dataset_id}{suffix}"
        _write(connection, path, file.content)
        written.append(path)
        for note in file.notes:
            print(f"{dataset_id}: {note}", file=sys.stderr)
    if not written:
        raise HeliobaseError("No dataset could be exported. A weather file needs a year of hourly radiation.")
    return written


def _parse_year(year: str | None) -> int | str:
    choice = "typical" if year is None else year.strip().lower()
    if re.fullmatch(r"[12][0-9]{3}", choice):
        return int(choice)
    if choice not in ("typical", "design"):
        raise UsageError(f"--year is {year!r}. Give a year such as 1955, or design, or typical.")
    return choice


def _of_sites(connection: duckdb.DuckDBPyConnection, sites: Sequence[str]) -> list[str]:
    """Each site's most preferred dataset with hourly radiation. A named site with none gives one to be refused."""
    best = connection.execute(
        """with sunny as (
            select distinct dataset_id from hourly_weather
            where ghi_wh_m2 is not null and (len($1::text[]) = 0 or list_contains($1::text[], site_id))
        )
        select site_id, first(dataset_id order by sunny.dataset_id is null, preference, dataset_id),
            count(sunny.dataset_id) > 0
        from datasets left join sunny using (dataset_id) group by site_id order by site_id""",
        [list(sites)],
    ).fetchall()
    if not sites:
        return [dataset_id for _, dataset_id, has_sun in best if has_sun]
    by_site = {site_id: dataset_id for site_id, dataset_id, _ in best}
    return [by_site.get(site_id, site_id) for site_id in sites]


def _write(connection: duckdb.DuckDBPyConnection, path: Path, content: bytes) -> None:
    try:
        target = path.resolve()
        for (database,) in connection.execute("select path from duckdb_databases() where path is not null").fetchall():
            warehouse = Warehouse(Path(database).resolve().parent)
            owned = (warehouse.database, warehouse.parquet, warehouse.store)
            if any(target.is_relative_to(part.resolve()) for part in owned):
                raise UsageError(f"{path} belongs to the warehouse. Give --out another path.")
        if target.exists() and not target.is_file():
            raise UsageError(f"{path} is not an ordinary file. Give --out another path.")
        target.parent.mkdir(parents=True, exist_ok=True)
        with scratch_path(target.parent) as unfinished:
            unfinished.write_bytes(content)
            replace_file(unfinished, target)
    except OSError as error:
        raise HeliobaseError(f"{path} cannot be written: {error.strerror}. Give --out another path.") from error
