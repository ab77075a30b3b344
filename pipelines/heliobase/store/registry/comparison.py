"""Schema `comparison`: each printed value beside ours for the same site."""

from heliobase.store.registry.common import DATASET_ID, METHOD, MONTH, SITE_ID, SOLAR_FRACTION, SOURCE, SYSTEM
from heliobase.store.registry.model import Column, Table, boolean, real, text


def _view(name: str, printed: str, what: tuple[Column, ...], unit: str | None) -> Table:
    origin = (SITE_ID, text("handbook", "The book that prints the value."), text("table_name", "Its table there."))
    return Table(
        f"comparison.{name}",
        f"One row per printed {printed} and dataset of its site; one with no dataset if the site has none.",
        (*(column.name for column in (*origin, *what)), "dataset_id"),
        (
            *origin,
            *what,
            DATASET_ID.meaning("The dataset behind the computed value."),
            SOURCE.meaning("That dataset's handbook or file format."),
            boolean("is_preferred", "Whether that is the site's preferred dataset."),
            real("printed", "The printed value, after errata.", unit),
            real("computed", "Ours; NULL where the dataset cannot give it.", unit),
            real("difference", "Computed minus printed.", unit),
            *(() if unit == "F" else (real("relative_difference", "The difference over the printed value."),)),
        ),
        is_view=True,
    )


COMPARISON_VIEWS = (
    _view("load_collector_ratios", "ratio", (SYSTEM, METHOD, SOLAR_FRACTION), "Btu/(F day ft2)"),
    _view("relative_area_constants", "constant", (SYSTEM, text("constant", "a, z, c1 or c2.")), None),
    _view("degree_days", "annual total of heating degree days", (), "F day"),
    _view("mains_temperatures", "monthly water temperature", (MONTH,), "F"),
)
