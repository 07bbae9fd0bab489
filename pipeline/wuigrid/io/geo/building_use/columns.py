"""Find the columns that tell a building's use by their values, and take the finest word on each row."""

import re
from dataclasses import dataclass, field

import numpy as np
import pandas as pd

from wuigrid.io.geo.building_use.words import MAKE_OF_KIND, USE_OF_KIND, Business, Kind, Use, reading_of
from wuigrid.io.tables.reader import plain_name

SETTLING_COLUMN = "structure_category"  # 'home' or 'other' here overrules every other column
OUTBUILDING_FLAG = "outbldg"  # of FEMA's USA Structures
# These are read even if most of their values are not understood.
USE_COLUMNS: dict[str, list[str]] = {
    name: []
    for name in (
        *(SETTLING_COLUMN, "structurec", "struct_cat", "occ_cls", "prim_occ", "occtype", OUTBUILDING_FLAG),
        *("structure_type", "structuret", "struct_type", "building_type", "bldg_type", "building"),
        *("class", "building_use", "use", "occupancy", "subtype", "type", "category", "land_use"),
    )
}
MAX_DISTINCT = 1000  # in one batch; more are names or measures, not a vocabulary
LEAST_SHARE_OF_HOMES = 0.2  # assumption: in a column of uses, as against one of outbuildings
_WHOLE = 16  # added to a fine kind, so that "behind the barn" does not outrank "house"
_OCCUPIED = re.compile(r"(owner|renter|tenant|un)?\W?occupied|owner|renter|tenant", re.IGNORECASE)
_LOS_ANGELES_CODE = re.compile(r"\d\d\w\w")  # ends in V for a lot, which is described as if built on
# Their values may read like uses ("Cottage Lane", "Detached", zoned "Single Family") and are none.
_OF_SOMETHING_ELSE = re.compile(
    r"addr|street|(?<!b)road|suffix|subdiv|(?<![tn])own|exempt|vacan(?!.*improv)|damage|"
    r"^(?!.*(?<!ho)use).*(situs|city|town|county$|place|community|status)|"
    r"roof|wall|siding|deck|porch|patio|fence|garage|parking|pool|heat|found|basement|"
    r"zon(e|ing)|plan|future|propos|prior|former|highest|adjacent|neighb|nearest|demolish|disused|abandon|"
    r"note|comment|remark|^sources?$|dates?(range)?$"
)
_OF_USE = re.compile(r"(?<!ho)use|usage|occ")
_OF_SOME_KIND = re.compile(r"type|class|desc|categ|kind|func|style|amenity")
_REFINING = re.compile(r"amenity|tourism|improv|^(build|bldg|struct)")
_OF_STRUCTURE = re.compile(r"build|bldg|struct")
_OF_LAND = re.compile(r"land|parcel|^lu")


def may_tell_use(name: str) -> bool:
    return not _OF_SOMETHING_ELSE.search(plain_name(name))


def _in_words(column: str, value: str) -> str:
    """Flags and codes that mean something only in their own column."""
    if column == OUTBUILDING_FLAG:
        return "outbuilding" if value.lower() in ("y", "yes", "t", "true", "1", "1.0") else ""
    if column == "usecode" and _LOS_ANGELES_CODE.fullmatch(value):
        return "vacant" if value.endswith("V") else ""
    return "no building" if (column, value.lower()) == ("building", "no") else value


@dataclass
class _Column:
    name: str
    kinds: dict[int, np.ndarray] = field(default_factory=dict)  # by the first row of each telling batch
    business_rows: list[np.ndarray] = field(default_factory=list)
    strange: set[str] = field(default_factory=set)
    n_said: int = 0
    n_understood: int = 0
    n_homes: int = 0
    is_firm: bool = False
    is_ruled_out: bool = False

    def add(self, first_row: int, cells: pd.Series) -> None:
        codes, found = pd.factorize(cells)
        is_usual, plain = self.name in USE_COLUMNS, plain_name(self.name)
        self.is_ruled_out = len(found) > MAX_DISTINCT and not is_usual
        if self.is_ruled_out:
            return
        values = found.tolist()
        # Beside "occupied", "vacant" is said of a house and not of a lot.
        self.is_ruled_out = any(map(_OCCUPIED.fullmatch, values))
        is_hinted = is_usual or bool(_OF_USE.search(plain) or _OF_SOME_KIND.search(plain))
        kinds = np.empty(len(values), np.int8)
        is_business = np.zeros(len(values), bool)
        for at, (value, n_rows) in enumerate(zip(values, np.bincount(codes), strict=True)):
            kind, is_whole, is_firm, is_business[at] = reading_of(_in_words(plain, value))
            kinds[at] = kind + _WHOLE * (is_whole and kind >= Kind.HOME)
            self.n_said += n_rows * (kind != Kind.SILENT)
            if kind > Kind.SILENT and (is_whole or is_hinted):
                self.n_understood += n_rows
                self.n_homes += n_rows * (USE_OF_KIND[kind] in (Use.HOME, Use.RESIDENTIAL))
                self.is_firm |= is_firm or bool(_OF_USE.search(plain))
            elif kind == Kind.STRANGE and len(self.strange) < MAX_DISTINCT:
                self.strange.add(value)
        if (kinds != Kind.SILENT).any():
            self.kinds[first_row] = kinds[codes]
        if is_business.any():
            self.business_rows.append(first_row + np.flatnonzero(is_business[codes]))

    @property
    def tells(self) -> bool:
        by_values = self.is_firm and 2 * self.n_understood >= self.n_said
        return not self.is_ruled_out and (self.name in USE_COLUMNS or by_values)

    @property
    def overrules_up_to(self) -> Kind | None:
        """Set for a column of few homes, which may list what a house has or lies near: a barn, a school."""
        plain = plain_name(self.name)
        if (
            self.n_homes >= LEAST_SHARE_OF_HOMES * self.n_understood
            or self.name in USE_COLUMNS
            or _OF_USE.search(plain)
        ):
            return None
        return Kind.RESIDENTIAL if _REFINING.search(plain) else Kind.SILENT

    def joined(self, n_rows: int) -> np.ndarray:
        kinds = np.full(n_rows, Kind.SILENT, np.int8)
        for first_row, part in self.kinds.items():
            kinds[first_row : first_row + len(part)] = part
        return kinds


class UseColumns:
    """Weighs the columns over a whole file, so that the order of its rows does not matter."""

    def __init__(self) -> None:
        self._columns: dict[str, _Column] = {}
        self._settled: list[tuple[np.ndarray, Kind]] = []

    def add(self, first_row: int, batch: pd.DataFrame) -> None:
        for name in batch:
            column = self._columns.setdefault(name, _Column(name))
            if not column.is_ruled_out:
                column.add(first_row, batch[name])
        if SETTLING_COLUMN in batch:
            said = batch[SETTLING_COLUMN].str.lower()
            for kind in (Kind.HOME, Kind.OTHER):
                self._settled.append((first_row + np.flatnonzero(said == kind.name.lower()), kind))

    @property
    def names(self) -> list[str]:
        """The columns that told some row's use."""
        return [name for name, column in self._columns.items() if column.tells and column.n_understood]

    def read(self, n_rows: int) -> tuple[np.ndarray, np.ndarray, np.ndarray, set[str]]:
        """Each row's `Use`, `Make` and `Business`, and strange values of columns that leave a use unknown."""
        telling = [column for column in self._columns.values() if column.tells]
        finest, of_land, make = (np.zeros(n_rows, np.int8) for _ in range(3))
        of_structure = np.zeros(n_rows, bool)
        for column in telling:
            kinds, plain = column.joined(n_rows), plain_name(column.name)
            np.maximum(make, MAKE_OF_KIND[kinds % _WHOLE], out=make)
            if column.overrules_up_to is not None:
                continue
            target = of_land if _OF_LAND.search(plain) else finest
            np.maximum(target, kinds, out=target)
            if _OF_STRUCTURE.search(plain) and target is finest:
                of_structure |= kinds > Kind.SILENT
        # A parcel's use is not that of each building on it.
        finest = np.where(of_structure, finest, np.maximum(finest, of_land))
        for column in telling:
            if (limit := column.overrules_up_to) is not None:
                kinds = column.joined(n_rows)
                # A guest house on a shop's lot makes it no home, but a house refines "residential".
                is_home = USE_OF_KIND[kinds % _WHOLE] == Use.HOME
                is_refined = is_home & (finest <= Kind.BROAD)
                np.maximum(finest, kinds, out=finest, where=is_refined | (finest <= limit))
        is_business = _are_businesses(telling, finest)
        for rows, kind in self._settled:
            finest[rows] = kind
        use = USE_OF_KIND[finest % _WHOLE]
        business = np.zeros(n_rows, np.int8)
        if is_business.any():
            business[use != Use.UNKNOWN] = Business.NO
            business[is_business & (use == Use.OTHER)] = Business.YES
        in_doubt = (c for c in telling if (c.joined(n_rows)[finest <= Kind.SILENT] == Kind.STRANGE).any())
        return use, make, business, set().union(*(column.strange for column in in_doubt))


def _are_businesses(columns: list[_Column], finest: np.ndarray) -> np.ndarray:
    """Whether the finest word on each row names a business. A church on commercial land is none."""
    is_business = np.zeros(len(finest), bool)
    for column in columns:
        if column.business_rows:
            rows = np.concatenate(column.business_rows)
            is_business[rows] |= column.joined(len(finest))[rows] == finest[rows]
    return is_business
