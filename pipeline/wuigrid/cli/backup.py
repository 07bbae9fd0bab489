"""`wuigrid backup` and `wuigrid check` for one facility, outside the workflow."""

from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any

from wuigrid.errors import InputError
from wuigrid.io.study_file import read_settings
from wuigrid.screening.cautions import warned
from wuigrid.settings.facility.file import Facility
from wuigrid.year import HOURS


def backup(facility_file: Path, results: Path | None = None, units: str = "us") -> str:
    """Write the tables and the page, and return what to tell the user."""
    from wuigrid.backup.run import run_facility
    from wuigrid.report.backup.page import facility_headline, write_backup_page
    from wuigrid.report.units import SYSTEMS

    facility = read_settings(facility_file, Facility)
    folder = results or Path("results") / facility.name
    try:
        findings = run_facility(facility, folder)
        write_backup_page(folder, units=SYSTEMS[units])
    except InputError as error:
        raise InputError(f"{facility_file}: {error}") from None
    except OSError as error:
        raise InputError(
            f"{error.filename or folder} cannot be written: {error.strerror}. Close it if it is open, "
            "or name another folder with --results."
        ) from None
    lines = [f"Warning: {warning}" for warning in findings.warnings]
    lines.append(facility_headline(folder, SYSTEMS[units]))
    return "\n".join([*lines, f"Tables: {folder / 'summary.csv'}", f"Page: {folder / 'index.html'}"])


def facility_lines(facility: Facility, place: Mapping[str, Any] | None = None) -> Iterator[str]:
    """What is understood of it."""
    from wuigrid.backup.site import read_site

    site = read_site(facility, place)
    yield f"method {facility.method}" if facility.method else "no method, so every option is compared"
    if site.load_kw.any():
        yield f"{site.load_kw.mean() * HOURS:,.0f} kWh a year, peak {site.load_kw.max():,.1f} kW"
    if weather := site.weather:
        yield f"weather of {weather.name}, {weather.elevation_m:,.0f} m up"
    yield f"the grid is down {site.outages.probability * HOURS:,.1f} hours a year"
    yield from warned(site.warnings)
    if facility.method is None:
        from wuigrid.backup.choice.metered_site import cautions, metered_site

        metered = metered_site(site)
        yield f"tariff {metered.tariff.name}"
        yield from warned(cautions(metered, site))
