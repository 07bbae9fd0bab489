"""Turn a study's sources into local paths: fetch what is remote, and draw what is synthetic."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from wuigrid.errors import InputError
from wuigrid.io.downloads.boxes import KEYS_WITH_ALL_ROWS, Box
from wuigrid.settings.inputs import DEMO_PREFIX, PLANTED, Inputs, is_local

_NEEDED_BY = {
    "wind_map": "inputs.wind_map_height_m and screening.min_wind_m_s",
    "counties": "region.counties",
    "zip_codes": "inputs.billed_use and inputs.households",
    "outage_records": "inputs.circuits",
}


def locate(
    key: str,
    source: str,
    demo_folder: Path,
    box: Box | None,
    table: Path | None,
    weather: Sequence[Path] = (),
) -> Path:
    """The local path of one source of an input, once it has been downloaded or drawn."""
    if is_local(source):
        return Path(source)
    try:
        if source == PLANTED:
            from wuigrid.demo.planted import write_planted_input

            return write_planted_input(key, weather, demo_folder)
        if source.startswith(DEMO_PREFIX):
            return _demo_input(source.removeprefix(DEMO_PREFIX), key, demo_folder)
        from wuigrid.io.downloads.cache import fetch

        return fetch(source, bbox=box, table=table, all_rows=key in KEYS_WITH_ALL_ROWS)
    except InputError as error:
        raise InputError(f"inputs.{key}: {error}") from None


def locate_tiles(
    source: str, table: Path | None, sites_files: Sequence[str], facilities: Sequence[dict[str, Any]] = ()
) -> list[Path] | None:
    """The tiles around these sites and facilities, or None if the source is no map in tiles."""
    if not sites_files:
        return None
    from wuigrid.io.downloads.tiles import fetch_tiles, is_tiled
    from wuigrid.runner.batches import read_rows

    if not is_tiled(source, table):
        return None
    from wuigrid.conditions.climate import REACH_KM  # ridges count as far as stations do

    sites = [*read_rows(Path(sites_files[0])), *facilities]
    longitude, latitude = ([float(site[name]) for site in sites] for name in ("longitude", "latitude"))
    try:
        return fetch_tiles(source, longitude, latitude, within_km=REACH_KM, table=table)
    except InputError as error:
        raise InputError(f"inputs.elevation: {error}") from None


@contextmanager
def way_round_told(key: str, source: str, n_sources: int) -> Iterator[None]:
    """A block whose failure, if the study can do without that input, also says which line to remove."""
    try:
        yield
    except InputError as error:
        if Inputs.model_fields[key].is_required() or key in ("footprints", "communities"):
            raise
        what = f"{source} from inputs.{key}" if n_sources > 1 else f"the line `{key}: {source}` under inputs"
        needing = _NEEDED_BY.get(key) if n_sources == 1 else None
        also = f", and {needing} if set" if needing else ""
        raise InputError(f"{error} To go on without it, remove {what}{also}.") from None


def _demo_input(name: str, key: str, folder: Path) -> Path:
    from wuigrid.demo.landscape import write_demo_input

    if name not in (key, f"{key}_with_town") or key in ("communities", "vulnerability", "roads", "hub_sites"):
        raise InputError(f"the demo has no {name} to use here. Give a file, or the input's own name.")
    folder.mkdir(parents=True, exist_ok=True)
    return write_demo_input(name, folder)
