"""Decide which communities there are, and which buildings each holds."""

import difflib
from dataclasses import replace

import numpy as np
import pandas as pd
import shapely

from wuigrid.errors import InputError
from wuigrid.io.geo.boundaries import read_outline
from wuigrid.io.geo.crs import DEGREES, reproject
from wuigrid.screening.cautions import some
from wuigrid.screening.forming.all_homes import with_all_homes
from wuigrid.screening.forming.claim import NO_ROWS, Claim
from wuigrid.screening.forming.entries import Entry, Selection
from wuigrid.screening.forming.places import find_place
from wuigrid.screening.stock import BuildingStock
from wuigrid.screening.surroundings import Surroundings

POINT_PLACE_RADIUS_M = 1000.0  # assumption: how far a place reaches that is known only by a point


def gather_claims(
    stock: BuildingStock,
    clusters: pd.DataFrame,
    given: pd.DataFrame,
    selection: Selection,
    around: Surroundings,
) -> list[Claim]:
    """Every community to design, in the order of their ids. A drawn one replaces any other of its id."""
    entries = selection.entries
    known_ids = [*clusters["community_id"], *given["community_id"]]
    drawn = [
        _drawn(name, entry, stock, selection, around, replaces=name in known_ids)
        for name, entry in entries.items()
        if entry.is_drawn
    ]
    claims = [*drawn, *_of_table(stock, _wanted(given, selection))]
    claims += _of_clusters(stock, _wanted(clusters, selection))
    if selection.screening.scope == "all_homes":
        claims = with_all_homes(claims, stock, selection.region, around)
    _refuse_unknown(set(entries), known_ids, claims)
    claims = [_as_stated(claim, entries.get(claim.community_id, Entry())) for claim in claims]
    for claim in claims:
        if not len(claim.rows) and (claim.shape is None or np.isnan(claim.stated_homes)):
            raise _without_homes(claim, stock)
    return sorted(claims, key=lambda claim: claim.community_id)


def _wanted(candidates: pd.DataFrame, selection: Selection) -> pd.DataFrame:
    """Those that pass the tests or that the study names, unless it draws them anew."""
    ids = candidates["community_id"]
    redrawn = [name for name, entry in selection.entries.items() if entry.is_drawn]
    passes = candidates["rejected_because"] == ""
    return candidates[(passes | ids.isin(list(selection.entries))) & ~ids.isin(redrawn)]


def _drawn(
    community_id: str,
    entry: Entry,
    stock: BuildingStock,
    selection: Selection,
    around: Surroundings,
    replaces: bool,
) -> Claim:
    if entry.outline is not None:
        shape = read_outline(community_id, entry.outline)
        name = "" if replaces else _as_a_name(community_id)
        return Claim(community_id, "drawn", "given", stock.rows_in(shape), shape, name)
    name, shape = find_place(f"communities.{community_id}.place", str(entry.place), around, selection.region)
    if shape.area == 0:
        in_metres = reproject(np.array([shape]), DEGREES, stock.crs)
        shape = reproject(shapely.buffer(in_metres, POINT_PLACE_RADIUS_M), stock.crs, DEGREES)[0]
    return Claim(community_id, "place", "given", stock.rows_in(shape), shape, name)


def _as_a_name(community_id: str) -> str:
    """`monte_rio` becomes Monte Rio. An id with capitals of its own keeps them."""
    words = community_id.replace("_", " ")
    return words.title() if words.islower() else words


def _of_table(stock: BuildingStock, given: pd.DataFrame) -> list[Claim]:
    return [
        Claim(
            row["community_id"],
            "table",
            "given",
            stock.rows_in(row["shape"]) if row["shape"].area > 0 else NO_ROWS,
            row["shape"],
            row["name"],
            row["stated_homes"],
        )
        for row in given.to_dict("records")
    ]


def _of_clusters(stock: BuildingStock, clusters: pd.DataFrame) -> list[Claim]:
    rows = np.flatnonzero(np.isin(stock.cluster, clusters["cluster"]))
    members = pd.Series(rows).groupby(stock.cluster[rows]).indices
    claims = []
    for name, number, reason in clusters[["community_id", "cluster", "rejected_because"]].to_numpy():
        origin, kind = ("named", "given") if reason else ("eligible", "hamlet")
        claims.append(Claim(name, origin, kind, rows[members[number]]))
    return claims


def _as_stated(claim: Claim, entry: Entry) -> Claim:
    return replace(claim, name=entry.name or claim.name, stated_homes=entry.homes or claim.stated_homes)


def _without_homes(claim: Claim, stock: BuildingStock) -> InputError:
    key = f"communities.{claim.community_id}"
    if claim.shape is None or len(stock.rows_in(claim.shape)):
        return InputError(
            f"All the buildings of {claim.name or claim.community_id} lie in other communities, and with "
            "screening.scope all_homes each belongs to one only. Remove it, or mend the outlines."
        )
    if not len(stock.cluster):
        return InputError(f"{key} has no count of homes, and there are no footprints to count. Add homes.")
    if claim.origin == "place":
        return InputError(
            f"{key}.place: {claim.name} holds no building of inputs.footprints. "
            "Give its count as homes, or footprints that cover it."
        )
    return InputError(
        f"{key}.outline holds no building of inputs.footprints. Check that it is in the right place, with "
        "longitude before latitude, or give its count as homes."
    )


def _refuse_unknown(asked_for: set[str], known_ids: list[str], claims: list[Claim]) -> None:
    ids = [*known_ids, *(claim.community_id for claim in claims)]
    if unknown := sorted(asked_for.difference(ids)):
        closest = difflib.get_close_matches(unknown[0].lower(), ids, n=1, cutoff=0)
        hint = f"The nearest id is {closest[0]}." if closest else "Screening found no cluster at all."
        raise InputError(
            f"communities.{unknown[0]}: no cluster has this id. {hint} Take one from screening/clusters.csv, "
            "sites.csv or given.csv, or give the community a place or an outline."
            + (f" The same goes for {some(unknown[1:])}." if unknown[1:] else "")
        )
