"""The tables of hour-by-hour simulation, besides its rows in `load_collector_ratios`."""

from heliobase.store.registry.common import DATASET_COLUMNS, LCR, NULL_REASON, SOLAR_FRACTION, SYSTEM
from heliobase.store.registry.constants import GALLONS
from heliobase.store.registry.model import Table, boolean, integer, real, text

_SIZE = SOLAR_FRACTION.meaning("The long-term solar fraction that the system is sized for, in load_collector_ratios.")

SIMULATION_TABLES = (
    Table(
        "solar_fraction_curves",
        "One row per dataset, system and simulated size. Interpolate in the logarithm of the ratio.",
        ("dataset_id", "system", "lcr_btu_dd_ft2", "gallons_day_ft2"),
        (*DATASET_COLUMNS, SYSTEM, LCR, GALLONS, SOLAR_FRACTION),
    ),
    Table(
        "simulated_years",
        "One row per dataset of several years, system, size and heating year.",
        ("dataset_id", "system", "solar_fraction", "year"),
        (
            *DATASET_COLUMNS,
            SYSTEM,
            _SIZE,
            integer("year", "The year in whose July the twelve months begin; south of the equator, in its January."),
            real("year_solar_fraction", "The solar fraction in this year."),
            boolean("is_design_year", "Whether it is the year nearest the mean of all, by LASL's rule."),
            NULL_REASON.meaning("Why the year was left out."),
        ),
    ),
    Table(
        "solar_fraction_spread",
        "One row per dataset of several years, system and size: how its heating years differ.",
        ("dataset_id", "system", "solar_fraction"),
        (
            *DATASET_COLUMNS,
            SYSTEM,
            _SIZE,
            integer("years", "Heating years simulated."),
            real("mean_solar_fraction", "Mean of the years' solar fractions."),
            real("std_solar_fraction", "Their sample standard deviation."),
            real("min_solar_fraction", "That of the worst year."),
            real("max_solar_fraction", "That of the best year."),
            integer("design_year", "The year nearest the mean. LASL's is that of the liquid system at 0.75."),
            text("years_left_out", "Years with long gaps; simulated_years gives the reasons."),
        ),
        is_view=True,
    ),
)
