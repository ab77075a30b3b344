"""Group records into datasets. A station's real years make one; each typical year stands alone."""

from collections import Counter, defaultdict
from collections.abc import Mapping
from dataclasses import dataclass, replace

from heliobase.checksums import key_of
from heliobase.gazetteer import Site
from heliobase.placement import names
from heliobase.placement.sites import Placement, SiteIndex
from heliobase.records import Header, RecordSummary


@dataclass(frozen=True)
class Dataset:
    """One source's record for a site. `records` holds each record's key and header."""

    dataset_id: str
    source: str
    kind: str
    place: Placement
    station_id: str | None = None
    station_name: str | None = None
    edition: str | None = None
    records: tuple[tuple[str, Header], ...] = ()

    @property
    def site_id(self) -> str:
        return self.place.site.site_id

    @property
    def identity(self) -> dict[str, str]:
        """The three columns that every table of a dataset starts with."""
        return {"dataset_id": self.dataset_id, "site_id": self.site_id, "source": self.source}

    @property
    def description(self) -> dict[str, object]:
        """The columns of the table `datasets` that are known before anything is derived."""
        return {
            **self.identity,
            **{name: getattr(self, name) for name in ("kind", "station_id", "station_name")},
            **{name: getattr(self.place, name) for name in ("latitude", "longitude", "elevation_m", "utc_offset_h")},
            "site_match": self.place.match,
        }


def handbook_dataset(source: str, site: Site) -> Dataset:
    place = Placement(site, "handbook", site.latitude, site.longitude, site.elevation_m, site.utc_offset_h)
    return Dataset(f"{source}-{site.site_id}", source, "handbook", place)


def weather_datasets(records: Mapping[str, RecordSummary], sites: SiteIndex) -> list[Dataset]:
    """The result depends on which records there are, never on the order in which they came."""
    places = sites.place_all(record.header.station for record in records.values())
    groups: dict[tuple[str, ...], list[str]] = defaultdict(list)
    for key, record in sorted(records.items(), key=lambda item: (item[1].last_time, item[0])):
        header, place = record.header, places[record.header.station]
        alone = key if header.is_typical else ""
        groups[_plain_id(header, place), place.site.site_id, _kind(header), alone].append(key)

    datasets = []
    for (plain_id, _, kind, _), keys in groups.items():
        latest = records[keys[-1]].header
        members = tuple((key, records[key].header) for key in keys)
        station = latest.station
        datasets.append(
            Dataset(
                plain_id,
                latest.source,
                kind,
                places[station],
                station.station_id,
                station.name,
                latest.edition,
                members,
            )
        )
    # Rivals for an id all get a suffix, so that an id never quietly comes to mean other data.
    uses = Counter(dataset.dataset_id for dataset in datasets)
    return [
        replace(dataset, dataset_id=f"{dataset.dataset_id}-{key_of(group)[:6]}")
        if uses[dataset.dataset_id] > 1
        else dataset
        for group, dataset in zip(groups, datasets, strict=True)
    ]


def _plain_id(header: Header, place: Placement) -> str:
    station = names.slug(header.station.station_id or "") or names.coordinates_slug(place.latitude, place.longitude)
    return "-".join(part for part in (header.source, station, header.edition) if part)


def _kind(header: Header) -> str:
    return "typical_year" if header.is_typical else "hourly"
