"""Size or evaluate one facility's backup power, and write the results."""

import errno
import traceback
from collections.abc import Callable, Mapping
from pathlib import Path
from typing import Any

import pandas as pd

from wuigrid.backup.findings import Findings
from wuigrid.backup.outage_tables import outage_tables
from wuigrid.backup.site import Site, read_site
from wuigrid.backup.technologies import figure_sources
from wuigrid.errors import InputError
from wuigrid.io.results.backup import check_backup_folder, write_backup_failure, write_backup_results
from wuigrid.settings.facility.file import Facility


def run_facility(facility: Facility, folder: Path, place: Mapping[str, Any] | None = None) -> Findings:
    """Nothing is written until all is computed, so a failed run leaves the last results as they were."""
    check_backup_folder(folder)
    site = read_site(facility, place)
    found = run_method(site)
    tables = outage_tables(site) | {"technologies": _technology_table(site)} | found.tables
    warnings = [*site.warnings, *found.warnings]
    write_backup_results(folder, site.facility, found.summary, tables, warnings)
    return Findings(found.summary, tables, warnings)


def run_facility_of_a_study(facility: Facility, folder: Path, place: Mapping[str, Any] | None) -> str | None:
    """Size a facility, or record and return why that failed. Its failure must not cost the report."""
    check_backup_folder(folder)
    error = place.get("error") if place else None
    try:
        if error is None:
            run_facility(facility, folder, place)
            return None
    except InputError as mistake:
        error = str(mistake)
    except Exception as fault:
        if isinstance(fault, OSError) and fault.errno in (errno.ENOSPC, errno.EDQUOT):
            raise  # a full disk stops the whole run
        traceback.print_exc()
        error = f"{type(fault).__name__}: {fault}"
    write_backup_failure(folder, str(error))
    return str(error)


def run_method(site: Site) -> Findings:
    """What the facility's method finds, with the facility's name on every row of the summary."""
    found = _method_of(site.facility)(site)
    summary = found.summary
    if (repeated := summary.filter(["system", "added_pv_kw"]).duplicated()).any():
        raise InputError(f"Two systems are named {summary['system'][repeated].iloc[0]}. Rename yours.")
    summary.insert(0, "facility", site.facility.name)
    summary.insert(1, "method", site.facility.method or "choice")
    return found


def _method_of(facility: Facility) -> Callable[[Site], Findings]:
    # Each method imports its own solver, and a run should not wait for the others.
    match facility.method:
        case None:
            from wuigrid.backup.choice.method import run
        case "coverage":
            from wuigrid.backup.coverage.method import run
        case "hybrid":
            from wuigrid.backup.hybrid.method import run
        case "supply_probability":
            from wuigrid.backup.supply.method import run
        case "resilience":
            from wuigrid.backup.resilience.method import run
    return run


def _technology_table(site: Site) -> pd.DataFrame:
    rows = []
    for name in sorted(site.facility.technology_names):
        technology, own = site.technologies[name], site.facility.technologies.get(name, {})
        for key, source in figure_sources(name).items():
            about = (name, technology.label, technology.unit, technology.currency)
            rows.append((*about, key, getattr(technology, key), "facility file" if key in own else source))
    return pd.DataFrame(
        rows, columns=["technology", "label", "unit", "currency", "figure", "value", "source"]
    )
