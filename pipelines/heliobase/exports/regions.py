"""States and provinces by name, as the handbooks head their groups of cities."""

from typing import Any

_CODES = {
    "US": """AL Alabama, AK Alaska, AZ Arizona, AR Arkansas, CA California, CO Colorado, CT Connecticut, DE Delaware,
        DC District of Columbia, FL Florida, GA Georgia, HI Hawaii, ID Idaho, IL Illinois, IN Indiana, IA Iowa,
        KS Kansas, KY Kentucky, LA Louisiana, ME Maine, MD Maryland, MA Massachusetts, MI Michigan, MN Minnesota,
        MS Mississippi, MO Missouri, MT Montana, NE Nebraska, NV Nevada, NH New Hampshire, NJ New Jersey,
        NM New Mexico, NY New York, NC North Carolina, ND North Dakota, OH Ohio, OK Oklahoma, OR Oregon,
        PA Pennsylvania, RI Rhode Island, SC South Carolina, SD South Dakota, TN Tennessee, TX Texas, UT Utah,
        VT Vermont, VA Virginia, WA Washington, WV West Virginia, WI Wisconsin, WY Wyoming""",
    "CA": """AB Alberta, BC British Columbia, MB Manitoba, NB New Brunswick, NL Newfoundland and Labrador,
        NS Nova Scotia, NT Northwest Territories, NU Nunavut, ON Ontario, PE Prince Edward Island, QC Quebec,
        SK Saskatchewan, YT Yukon""",
}
_NAMES = {
    (country, entry[:2]): entry[3:] for country, text in _CODES.items() for entry in map(str.strip, text.split(","))
}


def heading_of(site: dict[str, Any]) -> tuple[int, str]:
    """The group's rank and name: the states come first, then Canada, then the rest."""
    if name := _NAMES.get((site["country"], site["region"])):
        return list(_CODES).index(site["country"]), name
    return len(_CODES), ", ".join(dict.fromkeys(filter(None, (site["country"], site["region"])))) or "Elsewhere"
