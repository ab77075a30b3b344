"""Schema `handbook`: the books' simulations and worked examples."""

from heliobase.store.registry.common import HDD65, MONTH, SITE_ID, SOLAR_FRACTION
from heliobase.store.registry.handbook_columns import BOOK, ORIGIN, ORIGIN_KEY, TABLE_KEY, TABLE_NAME
from heliobase.store.registry.model import Table, integer, real, text

_MMBTU = "million Btu"
_GHI_PER_YEAR = real("ghi_btu_ft2_yr", "The year's global horizontal radiation.", "Btu/ft2")
_POA_PER_YEAR = real("poa_btu_ft2_yr", "The year's radiation on the tilted collector.", "Btu/ft2")
_OPTIMUM_TILT = real("optimum_tilt_deg", "The collector tilt that gives the most solar heat.", "degree")
_MONTHLY_FRACTION = SOLAR_FRACTION.meaning("Share of the month's load that solar heat meets, 0 to 1.")
_FCHART_TOTALS = (
    real("incident_mmbtu", "Radiation on the whole collector: 87 ft2 in table_7, 344 ft2 in table_11.", _MMBTU),
    real("space_load_mmbtu", "Space heating load.", _MMBTU),
    real("hot_water_load_mmbtu", "Hot-water load.", _MMBTU),
    HDD65,
)

_LASL = (
    Table(
        "handbook.delivered_energy",
        "One row per city and solar fraction: the yield of LASL's standard liquid system.",
        (*ORIGIN_KEY, "solar_fraction"),
        (
            *ORIGIN,
            SOLAR_FRACTION,
            real("delivered_mmbtu_ft2_yr", "Solar heat delivered in a year, per collector area.", "million Btu/ft2"),
        ),
    ),
    Table(
        "handbook.area_ratios",
        "One row per city, better collector and solar fraction: the area that the better collector needs.",
        (*ORIGIN_KEY, "solar_fraction"),
        (
            *ORIGIN,
            text("collector", "double_glazing or selective_surface."),
            SOLAR_FRACTION,
            real("area_ratio", "Its area over that of a single-glazed black collector."),
        ),
    ),
    Table(
        "handbook.hot_water_systems",
        "One row per city and number of tanks: LASL's hot-water system at a solar fraction of 0.75.",
        ("site_id", "source", "tanks"),
        (
            SITE_ID,
            BOOK,
            integer("tanks", "1, or 2 where the solar tank preheats a fired one."),
            real("load_gal_day_ft2", "Hot water at 120 F per collector area, from hot_water_loads.", "gal/(day ft2)"),
            _OPTIMUM_TILT.meaning("The best collector tilt, from hot_water_tilts; NULL where not printed."),
            real("second_tank_lb_ft2", "Water in the fired tank per collector area, from hot_water_storage.", "lb/ft2"),
        ),
    ),
    Table(
        "handbook.simulated_years",
        "One row per printed year of LASL's simulations: six cities' design years, and twelve years of Fresno.",
        (*ORIGIN_KEY, "year"),
        (
            *ORIGIN,
            integer("year", "The year in whose July the twelve months begin."),
            _GHI_PER_YEAR,
            _POA_PER_YEAR,
            HDD65,
            SOLAR_FRACTION,
        ),
    ),
    Table(
        "handbook.simulated_months",
        "One row per month of Fresno's design year: the standard liquid system's energy balance.",
        (*ORIGIN_KEY, "year", "month"),
        (
            *ORIGIN,
            integer("year", "Calendar year."),
            MONTH,
            real("load_btu_ft2", "Building load per collector area.", "Btu/ft2"),
            real("collected_btu_ft2", "Solar heat collected per collector area.", "Btu/ft2"),
            real("auxiliary_btu_ft2", "Auxiliary heat per collector area.", "Btu/ft2"),
            _MONTHLY_FRACTION,
        ),
    ),
)

_CERL = (
    Table(
        "handbook.building_loads",
        "One row per site and building that CERL simulated: radiation, best tilt and loads. Cooling is positive.",
        ORIGIN_KEY,
        (
            *ORIGIN,
            text("building", "barracks (table_1) or headquarters (table_2)."),
            integer("year", "The year of the weather, from table_1."),
            _OPTIMUM_TILT,
            _GHI_PER_YEAR,
            _POA_PER_YEAR,
            real("heating_load_mmbtu", "Annual heating load.", _MMBTU),
            real("cooling_load_mmbtu", "Annual cooling load.", _MMBTU),
            real("cooling_heat_mmbtu", "Heat that drives an absorption chiller with a COP of 0.65.", _MMBTU),
            real("total_load_mmbtu", "The heating load plus the chiller's heat.", _MMBTU),
            real("peak_heating_btu_h", "Peak heating load.", "Btu/h"),
            real("peak_cooling_btu_h", "Peak cooling load.", "Btu/h"),
        ),
    ),
    Table(
        "handbook.collector_factors",
        "One row per collector design: CERL's multiplying factor M for its area.",
        (*TABLE_KEY, "absorber", "covers"),
        (
            BOOK,
            TABLE_NAME,
            text("absorber", "Our name for the surface: black, moderately_selective or selective."),
            integer("covers", "Number of glass covers."),
            real("absorptance", "The absorber's solar absorptance."),
            real("emittance", "The absorber's infrared emittance."),
            real("area_factor", "M: the area needed, over that of a selective collector with one cover."),
        ),
    ),
)

_ALASKA = (
    Table(
        "handbook.hot_water_fractions",
        "One row per Alaskan place: the share of 80 gallons a day at 140 F that 150 ft2 of collector heats.",
        ORIGIN_KEY,
        (*ORIGIN, SOLAR_FRACTION),
    ),
    Table(
        "handbook.tilt_study",
        "One row per place, load and orientation in the Alaska manual's f-chart study.",
        (*ORIGIN_KEY, "load", "azimuth_from_south_deg", "tilt_deg"),
        (
            *ORIGIN,
            text("load", "hot_water or space_and_hot_water."),
            real("collector_area_ft2", "Collector area.", "ft2"),
            real("tilt_deg", "Collector tilt from horizontal.", "degree"),
            real("azimuth_from_south_deg", "How far the collector is turned from south.", "degree"),
            SOLAR_FRACTION,
        ),
    ),
    Table(
        "handbook.fchart_months",
        "One row per month of the Alaska manual's f-chart runs: hot water (table_7) and an air system (table_11).",
        (*ORIGIN_KEY, "month"),
        (*ORIGIN, MONTH, _MONTHLY_FRACTION, *_FCHART_TOTALS, real("temp_air_f", "Mean dry-bulb temperature.", "F")),
    ),
    Table(
        "handbook.fchart_years",
        "One row per f-chart run of the Alaska manual: its printed annual totals.",
        ORIGIN_KEY,
        (*ORIGIN, SOLAR_FRACTION, *_FCHART_TOTALS),
    ),
    Table(
        "handbook.passive_months",
        "One row per month, September to June, of the direct-gain example: table_21, then from hdd65_f_days table_22.",
        ("site_id", "source", "month"),
        (
            SITE_ID.meaning("The place whose weather the example uses for Anchorage."),
            BOOK,
            MONTH,
            real("noon_zenith_deg", "Latitude minus declination, for which the example takes Bethel's.", "degree"),
            real("incident_btu_ft2", "The month's radiation on a south wall.", "Btu/ft2"),
            real("orientation_factor", "Factor for facing 15 degrees from south."),
            real("reflectance_factor", "Factor for the ground's reflectance."),
            real("overhang_factor", "Factor for the overhang's shade."),
            real("transmittance_factor", "Factor for double glazing."),
            real("total_factor", "The product of the four factors."),
            real("absorbed_btu_ft2", "S: the month's absorbed radiation per glazing area.", "Btu/ft2"),
            HDD65,
            real("absorbed_btu_dd_ft2", "S over the degree days.", "Btu/(F day ft2)"),
            real(
                "solar_savings_fraction",
                "The month's solar savings, read from a chart at a load-collector ratio of 24.",
            ),
            real("auxiliary_mmbtu", "Auxiliary heat for a building load coefficient of 4788 Btu/(F day).", _MMBTU),
        ),
    ),
)

SYSTEM_TABLES = (*_LASL, *_CERL, *_ALASKA)
