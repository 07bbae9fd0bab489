"""The design step, for many communities in one process. A result never depends on its batch."""

import traceback
from collections.abc import Callable, Sequence
from pathlib import Path

from wuigrid.communities.fingerprints import DesignOrder, PlannedCommunity
from wuigrid.communities.search_files import design_facts, load_files, search_files
from wuigrid.communities.store import (
    DESIGN_RECORD,
    DESIGN_RECORD_JSON,
    FILES_OF_DESIGN,
    FILES_OF_PRICING,
    QUANTITIES,
    Contents,
    DesignRecord,
    remove_files,
    write_files,
)
from wuigrid.conditions.community_file import read_conditions_file
from wuigrid.errors import InputError
from wuigrid.io.results.receipts import is_current, write_receipt
from wuigrid.microgrid.community_sites import SiteBuilder
from wuigrid.options.quantities import QUANTITIES_JSON
from wuigrid.options.sizing.step import search_fronts, size_options


def design_communities(
    order: DesignOrder,
    communities: Sequence[PlannedCommunity],
    named: bool = False,
    force: bool = False,
    progress: Callable[[str], None] | None = None,
) -> list[Path]:
    """Design each community that is not current, and return the receipts of all.

    Communities that are `named` also get a sensitivity.
    """
    builder = SiteBuilder(order.layout, order.wind_map_height_m)
    receipts = []
    for number, community in enumerate(communities, start=1):
        receipt = order.layout.design_receipt(community.community_id)
        fingerprint = order.fingerprint(community)
        if force or not is_current(receipt, fingerprint) or (named and not _was_named(receipt.parent)):
            outcome = _redesign(order, builder, community, named, fingerprint)
        else:
            outcome = "up to date"
        if progress:
            progress(f"{number} of this job's {len(communities)}, {community.community_id}: {outcome}")
        receipts.append(receipt)
    return receipts


def _was_named(folder: Path) -> bool:
    return DESIGN_RECORD_JSON.validate_json((folder / DESIGN_RECORD).read_bytes()).named


def _redesign(
    order: DesignOrder, builder: SiteBuilder, community: PlannedCommunity, named: bool, fingerprint: str
) -> str:
    """Replace a community's files, and say how it went. Its old prices go too, so that none is left stale."""
    contents: Contents = {}
    error = None
    try:
        contents = _design(order, builder, community, named)
    except InputError as mistake:
        error = str(mistake)
    except Exception as fault:  # one community's failure must cost no other its result
        traceback.print_exc()
        error = f"{type(fault).__name__}: {fault}"
    folder = order.layout.community(community.community_id)
    receipt = order.layout.design_receipt(community.community_id)
    receipt.unlink(missing_ok=True)
    remove_files(folder, FILES_OF_DESIGN | FILES_OF_PRICING)
    write_receipt(receipt, fingerprint, write_files(folder, contents), error)
    return "done" if error is None else "failed"


def _design(order: DesignOrder, builder: SiteBuilder, community: PlannedCommunity, named: bool) -> Contents:
    if not order.has_a_load(community):
        return {DESIGN_RECORD: DESIGN_RECORD_JSON.dump_json(DesignRecord("no_homes", named))}
    conditions = read_conditions_file(order.layout.community_conditions(community.community_id))
    sites = builder.sites(conditions, order.settings)
    contents = load_files(sites.by_heating, southern=conditions.community.latitude < 0)
    facts = {}
    for heating in sites.designed_for:
        site = sites.by_heating[heating]
        searches = search_fronts(site)
        facts[heating] = design_facts(site, searches.shared_meter)
        files = search_files(site, searches, with_sensitivity=named)
        files[QUANTITIES] = QUANTITIES_JSON.dump_json(size_options(site, searches))
        contents |= {f"{heating}/{name}": content for name, content in files.items()}
    record = DesignRecord("designed", named, sites.warnings, facts)
    return contents | {DESIGN_RECORD: DESIGN_RECORD_JSON.dump_json(record)}
