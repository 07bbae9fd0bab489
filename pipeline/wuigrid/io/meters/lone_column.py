"""Find the load under a heading that is not known, where it is the only column of numbers."""

import re
from itertools import pairwise

from wuigrid.io.meters.headings import TIME_ROLES, Column, columns_of
from wuigrid.io.meters.remarks import is_other_fuel
from wuigrid.io.meters.units import unit_within
from wuigrid.io.tables.header import MAX_COLUMNS
from wuigrid.io.tables.reader import HEAD_ROWS

UNNAMED = "unnamed"  # the quantity of such a column
SAMPLE_ROWS = 200
_NUMBER = re.compile(r"[-+$]?[.,]?\d[\d.,' ]*([eE][-+]?\d+)?( ?[kKM]?[wW][hH]?)?")
_OF_SOMETHING_ELSE = re.compile(
    r"(?i)solar|(?<![a-z])pv|generation|generated|produc|export|receiv|cost|price|charge\b|[$€£%°]|usd|"
    r"temp(?![ol])|volt|factor|(?<![a-z])gas(?! station)|intensity|saving"
)


def header_with_lone_column(rows: list[list[str]]) -> tuple[list[str], dict[str, Column]] | None:
    """The first header that names times and has one other column of numbers, and its columns."""
    for at, row in enumerate(rows[:HEAD_ROWS]):
        columns = columns_of(row)
        times = [columns[role].at for role in TIME_ROLES if role in columns]
        if not times or "load" in columns:
            continue
        below = [each for each in rows[at + 1 : at + 1 + SAMPLE_ROWS] if any(each)]
        readings = [each for each in below if any(map(str.isdigit, _cell(each, times[0])))]
        # `Start date,1/1/2023` in the opening lines has no readings right under it.
        if not readings or readings[0] not in below[:2] or 2 * len(readings) < len(below):
            continue
        untold = [n for n, cell in enumerate(row[:MAX_COLUMNS]) if not columns_of([cell])]
        numeric = [n for n in untold if _holds_readings([_cell(each, n) for each in readings])]
        if len(numeric) == 1 and not _names_something_else(heading := row[numeric[0]][:200]):
            # The heading may be a name or an account's number, so it is not kept.
            load = Column(numeric[0], f"no. {numeric[0] + 1}", (), UNNAMED, unit_within(heading))
            return row, columns | {"load": load}
    return None


def _names_something_else(heading: str) -> bool:
    return bool(_OF_SOMETHING_ELSE.search(heading)) or is_other_fuel(heading)


def _holds_readings(cells: list[str]) -> bool:
    """Numbers, but not those of the rows."""
    filled = [cell for cell in cells if cell]
    is_whole = len(filled) > 2 and all(cell.isdecimal() and len(cell) < 10 for cell in filled)
    if is_whole and all(int(after) - int(before) == 1 for before, after in pairwise(filled)):
        return False
    return 2 * sum(bool(_NUMBER.fullmatch(cell[:40])) for cell in filled) > len(filled)


def _cell(row: list[str], at: int) -> str:
    return row[at].strip() if at < len(row) else ""
