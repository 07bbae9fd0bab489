"""The files and addresses that a study reads."""

import re
from pathlib import Path
from typing import Annotated, Any, Literal, Self

from pydantic import AfterValidator, BeforeValidator, Field, ValidationInfo, model_validator

from wuigrid.settings.base import LocalPath, Section, beside_study, setting
from wuigrid.settings.hazard_scale import HazardScale

DEMO_PREFIX = "demo:"
PLANTED = f"{DEMO_PREFIX}beside_stations"
GEODATA_KEYS = ("footprints", "communities", "hazard_zones", "wind_map", "counties", "places")
CONDITION_KEYS = (
    *("elevation", "climate_normals", "billed_use", "zip_codes", "households"),
    *("utilities", "circuits", "outage_records"),
)
INPUT_KEYS = (*GEODATA_KEYS, "weather", "vulnerability", "roads", "hub_sites", *CONDITION_KEYS)

_DOWNLOAD_NAME = re.compile(r"[a-z0-9_-]+")


def is_local(source: str) -> bool:
    """Whether a validated source is a file or folder, as opposed to an address or a name."""
    return Path(source).is_absolute()


def is_download_name(source: str) -> bool:
    return bool(_DOWNLOAD_NAME.fullmatch(source))


def _resolved(source: str, info: ValidationInfo) -> str:
    source = source.strip()
    if not source:
        raise ValueError("is empty. Give a file, a folder or an address")
    if source.lower().startswith(("http://", "https://", DEMO_PREFIX)):
        return source
    path = beside_study(Path(source), info)
    return source if is_download_name(source) and not path.exists() else str(path)


def _as_list(value: Any) -> Any:
    if value is None:
        return []
    listed = value if isinstance(value, list | tuple) else [value]
    return [str(each) if isinstance(each, Path | int) else each for each in listed]


Sources = Annotated[
    list[Annotated[str, AfterValidator(_resolved)]], Field(max_length=10_000), BeforeValidator(_as_list)
]
Label = Annotated[str, Field(coerce_numbers_to_str=True)] | None


def _crs_of(key: str) -> Any:
    return setting(None, f"Coordinate system of `{key}`, such as EPSG:3310, for a file that names none.")


def _layer_of(key: str) -> Any:
    return setting(None, f"Layer to read from `{key}`, for a file that holds several.")


class Inputs(Section):
    """Each input is a file, a folder, an http(s) address, a name in the downloads table, or a list."""

    footprints: Sources = setting([], "Buildings, as polygons or points. Required without `communities`.")
    communities: Sources = setting(
        [], "Communities of your own: a point or a polygon each, with a count of homes."
    )
    communities_homes_column: Label = setting(
        None, "Column of `communities` that counts the homes, unless it is `homes` or `dwellings`."
    )
    communities_name_column: Label = setting(
        None, "Column of `communities` that holds the names, unless it is `name`."
    )
    hazard_zones: Sources = setting(..., "Fire hazard zones, as polygons or a raster.", min_length=1)
    hazard_zones_scale: HazardScale = setting(
        None,
        "What the zones' codes mean, which a raster needs: `cal_fire` (1 moderate to 3 very high); `whp`, "
        "the Forest Service's classified Wildfire Hazard Potential (3 moderate to 5 very high, and the rest "
        "unzoned, as is the built-up land that it calls non-burnable); or up to 256 codes, spans or words "
        "of your own, such as `{Extreme: very_high, 60 to 100: high, 0 to 60: unzoned}`. Where spans meet, "
        "the higher class holds, and a value on none is refused. Words such as Very High outrank codes, "
        "unless the codes are your own.",
    )
    hazard_zones_column: Label = setting(
        None, "Column of `hazard_zones` that holds the class, where it is not found or several could."
    )
    weather: Sources = setting(
        ..., "EPW files, CSV files of NSRDB or TMY3, or the EnergyPlus station index.", min_length=1
    )
    wind_map: Sources = setting([], "Mean wind speed in m/s, as a raster or polygons.")
    wind_map_height_m: float = setting(
        100, "Height above ground of the wind map's speeds.", "Global Wind Atlas, 100 m layer", gt=0, le=300
    )
    counties: Sources = setting([], "County outlines, for names, climate zones and maps.")
    places: Sources = setting(
        [],
        'Named places, as points or polygons: for names such as "Guerneville (north)" or "3 km NE of '
        'Magalia", and for communities that are asked for by `place`.',
    )
    vulnerability: Sources = setting([], "Polygons of social vulnerability, which weight the ranking.")
    roads: Sources = setting([], "Roads, as lines, for the maps.")
    hub_sites: Sources = setting(
        [], "Schools, fire stations or other buildings that could become hubs, as points or polygons."
    )
    elevation: Sources = setting(
        [], "Rasters of height above the sea: GeoTIFF, `.vrt`, `.asc`, `.hgt` or `.img`."
    )
    elevation_unit: Literal["m", "ft"] | None = setting(
        None,
        "Unit of the heights in files of `elevation` that state none. Unset, it is metres, unless a file's "
        "coordinates are in feet: then the stations of `climate_normals` must settle it.",
    )
    climate_normals: Sources = setting([], "Stations with monthly temperatures, as NOAA gives them.")
    billed_use: Sources = setting(
        [], "Residential and commercial kWh by ZIP code and month, as the utilities give it."
    )
    zip_codes: Sources = setting([], "ZIP codes, as polygons or as points, of which the nearest counts.")
    households: Sources = setting(
        [],
        "Tables by ZIP code of vacant homes, mobile homes and people on medical equipment, as the Census "
        "and HHS emPOWER give them. Where two give the same figure, the first holds.",
    )
    utilities: Sources = setting([], "Service territories, which decide each community's tariff.")
    circuits: Sources = setting(
        [],
        "Lines or points with a circuit's id or name, which place `outage_records`. Further files may give "
        "the circuits' customers, or their substations' points.",
    )
    outage_records: Sources = setting(
        [],
        "Past outages: logs by circuit, dated polygons, or tables of yearly minutes and interruptions "
        "(SAIDI and SAIFI) by circuit, division or utility.",
    )
    downloads: LocalPath | None = setting(
        None,
        "Your own addresses for named downloads, laid over `resources/downloads.csv`: a table of `name`, "
        "`address`, and optionally `where`, `sha256`, `credit` and `licence`.",
    )
    footprints_crs: Label = _crs_of("footprints")
    communities_crs: Label = _crs_of("communities")
    hazard_zones_crs: Label = _crs_of("hazard_zones")
    wind_map_crs: Label = _crs_of("wind_map")
    counties_crs: Label = _crs_of("counties")
    places_crs: Label = _crs_of("places")
    vulnerability_crs: Label = _crs_of("vulnerability")
    roads_crs: Label = _crs_of("roads")
    hub_sites_crs: Label = _crs_of("hub_sites")
    elevation_crs: Label = _crs_of("elevation")
    zip_codes_crs: Label = _crs_of("zip_codes")
    utilities_crs: Label = _crs_of("utilities")
    circuits_crs: Label = _crs_of("circuits")
    outage_records_crs: Label = _crs_of("outage_records")
    footprints_layer: Label = _layer_of("footprints")
    communities_layer: Label = _layer_of("communities")
    hazard_zones_layer: Label = _layer_of("hazard_zones")
    wind_map_layer: Label = _layer_of("wind_map")
    counties_layer: Label = _layer_of("counties")
    places_layer: Label = _layer_of("places")
    vulnerability_layer: Label = _layer_of("vulnerability")
    roads_layer: Label = _layer_of("roads")
    hub_sites_layer: Label = _layer_of("hub_sites")
    zip_codes_layer: Label = _layer_of("zip_codes")
    utilities_layer: Label = _layer_of("utilities")
    circuits_layer: Label = _layer_of("circuits")
    outage_records_layer: Label = _layer_of("outage_records")

    @model_validator(mode="after")
    def _homes_come_from_somewhere(self) -> Self:
        if not self.footprints and not self.communities:
            raise ValueError("footprints is required, unless communities gives a table of your own. Add one")
        columns = (self.communities_homes_column, self.communities_name_column)
        if columns[0] and columns[0] == columns[1]:
            raise ValueError("communities_homes_column and communities_name_column are the same. Change one")
        return self

    @model_validator(mode="after")
    def _options_have_their_input(self) -> Self:
        for option, field in type(self).model_fields.items():
            key = next((key for key in INPUT_KEYS if option.startswith(key)), None)
            if key and not getattr(self, key) and getattr(self, option) != field.default:
                raise ValueError(f"{option} has no effect without {key}. Add {key}, or remove {option}")
        needs = {"billed_use": "zip_codes", "households": "zip_codes", "circuits": "outage_records"}
        for key, needed in needs.items():
            if getattr(self, key) and not getattr(self, needed):
                raise ValueError(f"{key} has no effect without {needed}. Add {needed}, or remove {key}")
        named = any(is_download_name(source) for sources in self.sources.values() for source in sources)
        if self.downloads and not named:
            raise ValueError("downloads has no effect unless an input is a named download. Remove it")
        return self

    @property
    def sources(self) -> dict[str, list[str]]:
        """The inputs that are given, by key."""
        return {key: getattr(self, key) for key in INPUT_KEYS if getattr(self, key)}

    @property
    def synthetic(self) -> bool:
        """Whether any of the landscape is made up. The demo's weather is real."""
        return any(
            source.startswith(DEMO_PREFIX)
            for key in (*GEODATA_KEYS, *CONDITION_KEYS)
            for source in getattr(self, key)
        )
