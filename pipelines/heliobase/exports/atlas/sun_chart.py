"""The sun-path diagram: the sky seen from above, with the zenith in the middle and the horizon at the rim."""

from typing import Any

import altair as alt

from heliobase.exports.atlas.series import STYLES, SUN_PATHS

_SIZE = 340
_REACH = 108


def sun_path(declinations: dict[int, float]) -> Any:
    """A page's one row is its latitude. The browser traces the paths, which would otherwise be most of a page."""
    days = [{"series": name, "month": month, "dec": declinations[month]} for month, name in SUN_PATHS.items()]
    sky = (
        alt.Chart(alt.NamedData("rows"))
        .transform_calculate(day=str(days), step="sequence(-48, 49)")
        .transform_flatten(["day"])
        .transform_flatten(["step"])
        .transform_calculate(lat="datum.latitude * PI / 180", dec="datum.day.dec * PI / 180", series="datum.day.series")
        .transform_calculate(sunset="acos(clamp(-tan(datum.lat) * tan(datum.dec), -1, 1))")
        .transform_filter("datum.sunset > 0")
    )
    paths = _placed(sky.transform_calculate(angle="datum.step / 48 * datum.sunset"))
    hours = _placed(
        sky.transform_calculate(angle="datum.step * PI / 12", hour="12 + datum.step").transform_filter(
            "abs(datum.angle) <= datum.sunset && datum.hour < 24"
        )
    )
    colours = alt.Scale(domain=list(SUN_PATHS.values()), range=[STYLES[name].colour for name in SUN_PATHS.values()])
    colour = alt.Color("series:N", scale=colours, legend=None)
    tooltip = [
        alt.Tooltip("series:N", title="Day"),
        alt.Tooltip("hour:Q", title="Solar time, h"),
        alt.Tooltip("altitude:Q", title="Altitude, °", format=".1f"),
        alt.Tooltip("azimuth:Q", title="Azimuth, °", format=".1f"),
    ]
    summer = "datum.day.month == (datum.lat < 0 ? 12 : 6)"
    return alt.layer(
        *_grid(),
        paths.mark_line(strokeWidth=1.8).encode(color=colour, order="step:Q"),
        hours.mark_circle(size=20, opacity=1).encode(color=colour, tooltip=tooltip),
        hours.transform_filter(f"{summer} && datum.hour % 3 == 0")
        .transform_calculate(text="datum.hour + ' h'")
        .mark_text(
            dx=alt.expr("16 * sin(datum.angle)"),
            dy=alt.expr("(datum.lat < 0 ? 10 : -10) * cos(datum.angle)"),
            fontSize=10,
            fontWeight=600,
            color="#2b303a",
        )
        .encode(text="text:N"),
    ).properties(width=_SIZE, height=_SIZE)


def _placed(chart: Any) -> Any:
    return _polar(
        chart.transform_calculate(
            up="sin(datum.lat) * sin(datum.dec) + cos(datum.lat) * cos(datum.dec) * cos(datum.angle)",
            north="cos(datum.lat) * sin(datum.dec) - sin(datum.lat) * cos(datum.dec) * cos(datum.angle)",
            west="cos(datum.dec) * sin(datum.angle)",
        ).transform_calculate(
            altitude="asin(clamp(datum.up, -1, 1)) * 180 / PI",
            azimuth="180 + atan2(datum.west, -datum.north) * 180 / PI",
        )
    )


def _polar(chart: Any) -> Any:
    scale = alt.Scale(domain=[-_REACH, _REACH], nice=False)
    return chart.transform_calculate(
        x="(90 - datum.altitude) * sin(datum.azimuth * PI / 180)",
        y="(90 - datum.altitude) * cos(datum.azimuth * PI / 180)",
    ).encode(x=alt.X("x:Q", scale=scale, axis=None), y=alt.Y("y:Q", scale=scale, axis=None))


def _grid() -> list[Any]:
    def chart(points: list[tuple[float, float, str]]) -> Any:
        rows = [{"altitude": altitude, "azimuth": azimuth, "name": name} for altitude, azimuth, name in points]
        return _polar(alt.Chart(alt.InlineData(values=rows)))

    bearings = range(0, 360, 30)
    rings = [(altitude, azimuth, f"ring {altitude}") for altitude in (0, 30, 60) for azimuth in range(0, 361, 5)]
    spokes = [(altitude, azimuth, f"spoke {azimuth}") for altitude in (0, 90) for azimuth in bearings]
    points = {0: "N", 90: "E", 180: "S", 270: "W"}
    rim = [(-11, azimuth, points.get(azimuth, f"{azimuth}°")) for azimuth in bearings]
    heights = [(altitude, 15, f"{altitude}°") for altitude in (30, 60)]
    return [
        chart([*rings, *spokes])
        .mark_line(color="#dcd8ce", strokeWidth=1, aria=False)
        .encode(detail="name:N", order="azimuth:Q"),
        chart([*rim, *heights]).mark_text(color="#69707c", fontSize=11).encode(text="name:N"),
    ]
