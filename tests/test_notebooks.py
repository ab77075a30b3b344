"""The notebooks run from top to bottom beside a default warehouse, as they do in a checkout."""

import nbformat
import pytest
from nbclient import NotebookClient

from support.paths import CHECKOUT

# A last cell for each notebook, which checks what it found.
CHECKS = {
    "explore-a-site": "assert len(months) == 3 * 12, 'one value for each surface and month'",
    # By hand: a tenth fewer degree days under the same sun divide every ratio by 0.9.
    "refresh-a-city": """
assert (report.sites_changed, report.refused) == (1, ())
ratios = moved[moved.constant.str.startswith("lcr")]
assert len(ratios) == 3 and (ratios.percent - 100 / 9).abs().max() < 0.3
""",
    "size-a-collector": """
methods = fractions.set_index("area_ft2")
assert methods.shape == (11, 4) and (methods.diff().iloc[1:] > 0).all(axis=None), "more area meets more of the load"
""",
}
NOTEBOOKS = sorted((CHECKOUT / "notebooks").glob("*.ipynb"))


@pytest.mark.usefixtures("prefect_server")
@pytest.mark.parametrize("path", NOTEBOOKS, ids=lambda path: path.stem)
def test_a_notebook_runs_and_leaves_the_warehouse_alone(path, default_warehouse, tmp_path):
    (tmp_path / "warehouse").symlink_to(default_warehouse)
    (tmp_path / "notebooks").mkdir()
    published = (default_warehouse / "climate.duckdb").stat().st_mtime_ns
    notebook = nbformat.read(path, as_version=4)
    assert not any(cell.get("outputs") for cell in notebook.cells), "stored output would go stale"
    notebook.cells.append(nbformat.v4.new_code_cell(CHECKS[path.stem]))

    NotebookClient(notebook, timeout=300, resources={"metadata": {"path": tmp_path / "notebooks"}}).execute()

    assert (default_warehouse / "climate.duckdb").stat().st_mtime_ns == published
