"""Write docs/validation.md: build the real weather files, then fill validation_template.md from the result.

python benchmarks/validation.py [WEATHER_FOLDER]
"""

import re
import sys
import tempfile
from pathlib import Path

import duckdb
import pandas as pd

import heliobase
from heliobase.models.degree_days import monthly_degree_days
from heliobase.models.monthly_tilt import klein_poa
from heliobase.models.surfaces import standard_surfaces

HERE = Path(__file__).resolve().parent
DEFAULT_WEATHER = HERE.parents[1] / "shared" / "weather"
PAGE = HERE.parent / "docs" / "validation.md"


def validation_page(connection: duckdb.DuckDBPyConnection) -> str:
    """Each SQL block of the template becomes the table of its result."""
    connection.register("monthly_methods", _monthly_methods(connection))
    template = (HERE / "validation_template.md").read_text(encoding="utf-8")
    return re.sub(r"```sql\n(.*?)```\n", lambda block: _table(connection, block[1]), template, flags=re.DOTALL)


def _monthly_methods(connection: duckdb.DuckDBPyConnection) -> pd.DataFrame:
    """What the monthly methods would make of each TMY2 station's monthly means, beside what its hours give."""
    months = connection.execute("""
        select dataset_id, latitude, month, ghi_kwh_m2_day, temp_air_c, hdd65_f_days, albedo, poa_kwh_m2_day
        from datasets join monthly_climate using (dataset_id) join tilted_radiation using (dataset_id, month)
        where datasets.source = 'tmy2' and model = 'isotropic' and surface = 'lat+15'
        order by dataset_id, month
    """).df()
    stations = []
    for (_, latitude), station in months.groupby(["dataset_id", "latitude"]):
        surface = next(surface for surface in standard_surfaces(latitude) if surface.name == "lat+15")
        klein = klein_poa(station.ghi_kwh_m2_day.to_numpy(), latitude, surface, station.albedo.to_numpy())
        stations.append(
            station.assign(klein=klein, estimated_hdd=monthly_degree_days(station.temp_air_c.to_numpy())[0])
        )
    return pd.concat(stations)


def _table(connection: duckdb.DuckDBPyConnection, query: str) -> str:
    rows = connection.execute(query).fetchall()
    names = [column[0] for column in connection.description]
    lines = [names, ["---"] * len(names), *(["" if cell is None else str(cell) for cell in row] for row in rows)]
    return "".join(f"| {' | '.join(line)} |\n" for line in lines)


def main() -> None:
    weather = Path(sys.argv[1]) if len(sys.argv) > 1 else DEFAULT_WEATHER
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "defaults.toml").touch()
        try:
            heliobase.build(weather, warehouse=folder, config=Path(folder, "defaults.toml"))
        except heliobase.HeliobaseError as error:
            sys.exit(f"{error} Name the folder of real weather files: make validation ARGS=FOLDER")
        with heliobase.connect(folder) as connection:
            PAGE.write_text(validation_page(connection), encoding="utf-8")


if __name__ == "__main__":
    main()
