"""Schema `handbook`: what the books print, in the books' units."""

from heliobase.store.registry.common import (
    HDD65,
    LATITUDE,
    LCR,
    METHOD,
    MONTH,
    NULL_REASON,
    RELATIVE_AREA_CONSTANTS,
    SITE_ID,
    SOLAR_FRACTION,
    SYSTEM,
)
from heliobase.store.registry.handbook_columns import BOOK, ORIGIN, ORIGIN_KEY, TABLE_NAME
from heliobase.store.registry.handbook_sun import SUN_TABLES
from heliobase.store.registry.handbook_systems import SYSTEM_TABLES
from heliobase.store.registry.model import Column, Table, integer, real, text

_CELL = (
    BOOK,
    TABLE_NAME,
    integer("row_number", "The cell's row in the raw file; 1 is the first below the header."),
    text("column_name", "The cell's column, as the raw file's header names it."),
    SITE_ID.meaning("The place that the cell's row is about; NULL if it is about none."),
    text("scanned", "The cell's text as scanned, damage included."),
)
_CELL_KEY = ("source", "table_name", "row_number", "column_name")


def _radiation(quantity: str, what: str) -> tuple[Column, Column]:
    return (
        real(
            f"{quantity}_btu_ft2_day",
            f"Mean daily {what}: as printed, or for lasl-1976 the month's total over its days.",
            "Btu/(ft2 day)",
        ),
        real(
            f"{quantity}_btu_ft2_month",
            f"The month's {what}: as printed for lasl-1976, otherwise the daily mean times the days.",
            "Btu/ft2",
        ),
    )


HANDBOOK_TABLES: tuple[Table, ...] = (
    Table(
        "handbook.load_collector_ratios",
        "One row per printed load-collector ratio.",
        (*ORIGIN_KEY, "system", "solar_fraction"),
        (*ORIGIN, SYSTEM, METHOD, SOLAR_FRACTION, LCR, NULL_REASON),
    ),
    Table(
        "handbook.relative_area_constants",
        "One row per printed set of relative-area constants: a place and a system.",
        (*ORIGIN_KEY, "system"),
        (
            *ORIGIN,
            SYSTEM,
            *RELATIVE_AREA_CONSTANTS,
            real("max_fit_error", "Always NULL: the book gives no error for its fits."),
            NULL_REASON.meaning("Why some or all of the constants are NULL; NULL where all four exist."),
        ),
    ),
    Table(
        "handbook.site_summaries",
        "One row per place and printed table: what the table gives once for the place.",
        ORIGIN_KEY,
        (
            *ORIGIN,
            LATITUDE.meaning("Printed latitude; for table_8_5, decoded from degrees and tens of minutes."),
            real("elevation_ft", "Printed height above sea level.", "ft"),
            HDD65.meaning("Annual heating degree days, base 65 F; for table_8_5, its degree hours over 24."),
        ),
    ),
    Table(
        "handbook.monthly_climate",
        "One row per handbook, place and month of printed climate. NULL is not printed, or in doubt.",
        ("site_id", "source", "month"),
        (
            SITE_ID,
            BOOK,
            MONTH,
            *_radiation("ghi", "global horizontal radiation"),
            real("temp_air_f", "Mean dry-bulb temperature.", "F"),
            HDD65,
            real(
                "daytime_temp_f", "Mean temperature of the daylight hours, which is above that of the whole day.", "F"
            ),
            real("clearness_index", "Horizontal radiation as a share of that outside the atmosphere."),
            text("ghi_table_name", "The printed table that gives the radiation."),
            text("temp_table_name", "The printed table that gives the temperature."),
            text("hdd_table_name", "The printed table that gives the degree days."),
        ),
    ),
    Table(
        "handbook.tilted_radiation",
        "One row per printed table, place, surface and month of radiation on a tilted surface.",
        (*ORIGIN_KEY, "surface", "month"),
        (
            *ORIGIN,
            MONTH,
            text("surface", "Such as lat+10 or wall_south. wall_east and wall_west share one printed column."),
            *_radiation("poa", "radiation on the surface"),
        ),
    ),
    Table(
        "handbook.mains_temperatures",
        "One row per city and month of printed water temperature, taken at the source and not at the tap.",
        (*ORIGIN_KEY, "month"),
        (
            *ORIGIN,
            MONTH,
            real("mains_temp_f", "Temperature of the city's water at its source.", "F"),
            text("water_source", "Where the water comes from: creek, lake, reservoir, river, well, or several."),
        ),
    ),
    Table(
        "handbook.ground_reflectance",
        "One row per month of the ground reflectance that the Alaska manual assumes.",
        ("source", "table_name", "month"),
        (BOOK, TABLE_NAME, MONTH, real("albedo", "Share of radiation that the ground reflects, 0 to 1.")),
    ),
    Table(
        "handbook.surface_reflectances",
        "One row per kind of ground or winter landscape whose reflectance is printed.",
        ("source", "table_name", "surface"),
        (
            BOOK,
            TABLE_NAME,
            text("surface", "The kind of ground (table_15) or winter landscape (table_16)."),
            real("albedo_min", "Lower end of the printed reflectance, 0 to 1."),
            real("albedo_max", "Upper end of the printed reflectance; equal to the lower where one value is printed."),
        ),
    ),
    Table(
        "handbook.cost_indices",
        "One row per Alaskan town or zone: its costs in November 1980 against those of Anchorage.",
        ("source", "table_name", "place"),
        (
            SITE_ID.meaning("The town; NULL for the zone around one."),
            BOOK,
            TABLE_NAME,
            text("place", "The town or zone."),
            text("district", "The part of Alaska that the book lists it under."),
            real("construction_cost_index", "Cost of building; Anchorage is 100."),
            real("fuel_cost_index", "Cost of fuel; Anchorage is 100."),
        ),
    ),
    *SUN_TABLES,
    *SYSTEM_TABLES,
    Table(
        "handbook.audit_notes",
        "One row per disagreement that the audit finds and no single cell explains. The notes are model-labelled.",
        ("check_name", "source", "site_id", "subject"),
        (
            text("check_name", "The check that finds it, named as its file in sql/checks/handbooks."),
            BOOK,
            SITE_ID.meaning("The place; NULL if it is about none."),
            text("subject", "What disagrees, as the check words it."),
            text("note", "What is known about the disagreement, and why nothing is corrected."),
        ),
    ),
    Table(
        "handbook.errata",
        "One row per correction to a scanned cell, or doubt about one. The entries are model-labelled.",
        _CELL_KEY,
        (
            *_CELL,
            text("corrected", "What the cell should read; NULL for a doubt, whose clean value is NULL."),
            text("evidence", "What shows the scanned text to be wrong, and what fixes the correction."),
        ),
    ),
    Table(
        "handbook.cells",
        "One row per cell of every loaded table, as scanned and as used.",
        _CELL_KEY,
        (
            *_CELL,
            real("clean_value", "The number after cleaning and errata; NULL for text, a blank or a doubt."),
            text("clean_text", "The name or label after cleaning and errata; NULL for a number."),
        ),
    ),
)
