"""Where `heliobase fetch` downloads from and how patient it is: the `[fetch]` table of `heliobase.toml`."""

from typing import Annotated

from pydantic import AfterValidator, BaseModel, ConfigDict, Field, HttpUrl


def _base_url(text: str) -> str:
    try:
        url = HttpUrl(text)
    except ValueError:
        url = None
    if url is None or "?" in text or "#" in text or url.username or url.password:
        raise ValueError("give an http or https address with no query, user name or password")
    return str(url).rstrip("/")


_BaseUrl = Annotated[str, AfterValidator(_base_url)]


class FetchSettings(BaseModel):
    """Every download setting, with its default. `docs/fetch.md` explains them."""

    model_config = ConfigDict(frozen=True, extra="forbid")

    isd_url: _BaseUrl = "https://noaa-isd-pds.s3.amazonaws.com"
    ghcnh_url: _BaseUrl = "https://www.ncei.noaa.gov/oa/global-historical-climatology-network/hourly"
    ghcn_daily_url: _BaseUrl = "https://noaa-ghcn-pds.s3.amazonaws.com"
    nsrdb_url: _BaseUrl = "https://developer.nlr.gov/api/nsrdb/v2/solar"
    epw_url: _BaseUrl = "https://energyplus-weather.s3.amazonaws.com"
    timeout_s: float = Field(default=60.0, gt=0, le=3600)
    retries: int = Field(default=3, ge=0, le=10)
    retry_delay_s: float = Field(default=2.0, ge=0, le=600)
    max_file_mb: int = Field(default=256, gt=0)
