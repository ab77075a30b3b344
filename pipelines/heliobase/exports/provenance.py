"""Where an export's numbers are from."""

from typing import Any

import duckdb

from heliobase.store.lookup import rows_of

HANDBOOKS = {
    "lasl-1976": "Pacific Regional Solar Heating Handbook, 2nd ed., Los Alamos Scientific Laboratory, 1976",
    "csu-1978": "Module 8, Air-Heating Systems, Solar Energy Applications Laboratory, Colorado State University, 1978",
    "cerl-e91": "Interim Feasibility Assessment Method for Solar Heating and Cooling of Army Buildings, CERL E-91",
    "alaska-1981": "A Solar Design Manual for Alaska, R. D. Seifert, University of Alaska, 1981",
    "alaska-1981-measured": "A Solar Design Manual for Alaska, Table 2",
}


def warehouse_info(connection: duckdb.DuckDBPyConnection) -> dict[str, Any]:
    return rows_of(connection, "from warehouse_info")[0]


def version_of_data(info: dict[str, Any]) -> str:
    """A semantic version whose build part changes with the inputs, settings and methods."""
    return f"{info['heliobase_version'].partition('+')[0]}+{info['content_key']}"
