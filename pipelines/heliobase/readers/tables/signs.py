"""Find a lost or stray minus in coordinates, by the state or country that is given with them."""

import re
import unicodedata
from functools import cache
from itertools import product

from heliobase.errors import InputError
from heliobase.records import Station
from heliobase.zones import country_at, country_names

# Code, name, and bounds to the south, north, west and east. Whole degrees do: a wrong sign is thousands of km off.
_STATES = {
    "US": """AL Alabama 30 36 -89 -84; AK Alaska 51 72 -180 -129; AZ Arizona 31 38 -115 -109; AR Arkansas 33 37 -95 -89;
        CA California 32 43 -125 -114; CO Colorado 36 42 -110 -102; CT Connecticut 40 43 -74 -71;
        DE Delaware 38 40 -76 -75; DC DistrictOfColumbia 38 39 -78 -76; FL Florida 24 32 -88 -79;
        GA Georgia 30 36 -86 -80; HI Hawaii 18 23 -161 -154; ID Idaho 41 49 -118 -111; IL Illinois 36 43 -92 -87;
        IN Indiana 37 42 -89 -84; IA Iowa 40 44 -97 -90; KS Kansas 36 41 -103 -94; KY Kentucky 36 40 -90 -81;
        LA Louisiana 28 34 -95 -88; ME Maine 42 48 -72 -66; MD Maryland 37 40 -80 -75; MA Massachusetts 41 43 -74 -69;
        MI Michigan 41 49 -91 -82; MN Minnesota 43 50 -98 -89; MS Mississippi 30 36 -92 -88; MO Missouri 35 41 -96 -89;
        MT Montana 44 49 -117 -104; NE Nebraska 39 44 -105 -95; NV Nevada 35 43 -121 -114;
        NH NewHampshire 42 46 -73 -70; NJ NewJersey 38 42 -76 -73; NM NewMexico 31 37 -110 -103;
        NY NewYork 40 46 -80 -71; NC NorthCarolina 33 37 -85 -75; ND NorthDakota 45 49 -105 -96; OH Ohio 38 42 -85 -80;
        OK Oklahoma 33 38 -104 -94; OR Oregon 41 47 -125 -116; PA Pennsylvania 39 43 -81 -74;
        RI RhodeIsland 41 43 -72 -71; SC SouthCarolina 32 36 -84 -78; SD SouthDakota 42 46 -105 -96;
        TN Tennessee 34 37 -91 -81; TX Texas 25 37 -107 -93; UT Utah 36 43 -115 -109; VT Vermont 42 46 -74 -71;
        VA Virginia 36 40 -84 -75; WA Washington 45 49 -125 -116; WV WestVirginia 37 41 -83 -77;
        WI Wisconsin 42 48 -93 -86; WY Wyoming 40 46 -112 -104; PR PuertoRico 17 19 -68 -65""",
    "CA": """AB Alberta 49 60 -120 -110; BC BritishColumbia 48 60 -140 -114; MB Manitoba 49 60 -103 -88;
        NB NewBrunswick 44 49 -70 -63; NL NewfoundlandAndLabrador 46 61 -68 -52; NS NovaScotia 43 48 -67 -59;
        NT NorthwestTerritories 60 79 -137 -101; NU Nunavut 51 84 -121 -61; ON Ontario 41 57 -96 -74;
        PE PrinceEdwardIsland 45 48 -65 -61; QC Quebec 44 63 -80 -57; SK Saskatchewan 49 60 -111 -101;
        YT Yukon 60 70 -142 -123""",
    "AU": """ACT AustralianCapitalTerritory -36 -35 148 150; NSW NewSouthWales -38 -28 140 154;
        NT NorthernTerritory -26 -10 129 138; QLD Queensland -30 -9 137 154; SA SouthAustralia -39 -26 129 141;
        TAS Tasmania -44 -39 143 149; VIC Victoria -40 -33 140 150; WA WesternAustralia -36 -13 112 129""",
}
_OTHER_NAMES = {"usa": "US", "unitedstatesofamerica": "US", "southkorea": "KR", "can": "CA", "aus": "AU"}
_OTHER_NAMES |= dict.fromkeys(("uk", "unitedkingdom", "greatbritain", "england", "scotland", "wales"), "GB")
# A border town or an offshore platform may name a country that it is not quite in.
_BORDER_DEG, _OFFSHORE_DEG = (0.1, 0.3), (0.3, 1, 2, 3)

Point = tuple[float, float]


def check_signs(station: Station, latitude: float, longitude: float, lines: tuple[int, int]) -> None:
    """Raise `InputError` if the place named is not at the coordinates, but is at their mirror image."""
    given = (latitude, longitude)
    mirrors = [(latitude, -longitude), (-latitude, longitude), (-latitude, -longitude)]
    country = _countries().get(_key(station.country or ""))
    if (country or not station.country) and (meant := _in_state(station.region or "", country, given, mirrors)):
        place, other = station.region, "correct the state or give the country"
    elif country and (meant := _in_country(country, given, mirrors)):
        place, other = station.country, "correct the country"
    else:
        return
    changes = [
        f"the {name} as {right:g}"
        for name, right, wrong in zip(("latitude", "longitude"), meant, given, strict=True)
        if right != wrong
    ]
    raise InputError(
        f"latitude {latitude:g}, longitude {longitude:g} is not in {place}, but {meant[0]:g}, {meant[1]:g} is",
        f"Write {' and '.join(changes)}: south and west are negative. If the coordinates are right, {other}.",
        lines[meant[0] == latitude],
    )


def _in_state(region: str, country: str | None, given: Point, mirrors: list[Point]) -> Point | None:
    states = [(nation, box) for nation, box in _states().get(_key(region), ()) if country in (None, nation)]

    def is_inside(point: Point) -> bool:
        return any(s <= point[0] <= n and w <= point[1] <= e for _, (s, n, w, e) in states)

    meant = None if is_inside(given) else next(filter(is_inside, mirrors), None)
    if meant is None:
        return None
    # The Aleutians reach into the eastern hemisphere, and MN is Mongolia as well as Minnesota.
    return None if country_at(*given) in {region, *(nation for nation, _ in states)} else meant


def _in_country(country: str, given: Point, mirrors: list[Point]) -> Point | None:
    here = country_at(*given)
    if here == country:
        return None
    for reach, north, east in product(_BORDER_DEG if here else _OFFSHORE_DEG, (-1, 0, 1), (-1, 0, 1)):
        latitude, longitude = given[0] + north * reach, (given[1] + east * reach + 180) % 360 - 180
        if abs(latitude) <= 90 and country_at(latitude, longitude) == country:
            return None
    return next((point for point in mirrors if country_at(*point) == country), None)


def _key(name: str) -> str:
    return re.sub("[^a-z]", "", unicodedata.normalize("NFKD", name.lower().replace("&", "and")))


@cache
def _countries() -> dict[str, str]:
    return {_key(spelling): code for code, name in country_names().items() for spelling in (code, name)} | _OTHER_NAMES


@cache
def _states() -> dict[str, list[tuple[str, tuple[int, ...]]]]:
    states: dict[str, list[tuple[str, tuple[int, ...]]]] = {}
    for country, listed in _STATES.items():
        for code, name, *bounds in map(str.split, listed.split(";")):
            for spelling in (code, name):
                states.setdefault(_key(spelling), []).append((country, tuple(map(int, bounds))))
    return states
