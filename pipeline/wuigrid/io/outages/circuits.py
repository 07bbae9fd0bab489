"""Join the files of `inputs.circuits` into one set of circuits, by their ids or names."""

from dataclasses import dataclass

import pandas as pd

from wuigrid.errors import InputError
from wuigrid.io.geo.sources import GeoInput, nothing_read
from wuigrid.io.outages.circuit_files import STEP_DEGREES, circuit_reader, read_circuit_file


@dataclass(frozen=True)
class Circuits:
    table: pd.DataFrame
    """A row for each: `utility` and `division` (or ""), `customers` (or NaN), and the `file` that places it.

    `at_substation` is true of a circuit whose only known position is its substation's.
    """
    aliases: pd.DataFrame
    """Each `key`, from an id or a name, with the row of its `circuit`, and whether it `is_stem`."""
    points: pd.DataFrame
    """`longitude` and `latitude` along each `circuit`."""
    warnings: tuple[str, ...]


def read_circuits(source: GeoInput) -> Circuits:
    """Lines, points or areas, any number to a circuit, and tables that add their customers."""
    reader = circuit_reader(source)
    files = [rows for file in reader.files() if len(rows := read_circuit_file(file, reader))]
    if not any(rows["east"].notna().any() for rows in files):
        if files and not source.layer:
            raise InputError(
                f"{source} has no positions. Add a file with the circuits' lines, or give this one the "
                "columns longitude and latitude, or wkt."
            )
        raise nothing_read(source, "circuits with a position and an id or name")
    rows = pd.concat(files, ignore_index=True)
    rows["utility"] = _shared_utilities(rows)
    rows["number"] = _circuit_numbers(rows)
    is_placed = rows["east"].notna().groupby(rows["number"]).transform("any")
    warnings = reader.warnings + _unplaced_warnings(rows, is_placed)
    rows = rows[is_placed]
    rows = rows.assign(number=pd.factorize(rows["number"], sort=True)[0])
    placing = _placing_rows(rows)
    return Circuits(_table(rows, placing), _aliases(rows), _points(placing), tuple(warnings))


def _shared_utilities(rows: pd.DataFrame) -> pd.Series:
    """Each row's utility: its own, or else that which other files give the same circuit."""
    stated = rows["utility"].mask(rows["utility"] == "")
    names = [rows["circuit_id"], rows["circuit"]]
    in_same_cell = stated.groupby([*names, rows["east"], rows["north"]]).transform("first")
    utility = stated.fillna(in_same_cell.groupby([*names, rows["file"]]).transform("first"))

    # Two utilities may use one name, so a name alone tells only where a file has no lines to say otherwise.
    has_line = rows["east"].notna() & ~rows["at_substation"]
    for column in ("circuit_id", "circuit"):
        key = rows[column].mask(rows[column] == "")
        of_any = _only(utility, key)
        of_those_without_lines = _only(utility.mask(has_line), key)
        utility = utility.fillna(of_those_without_lines.where(has_line, of_any))
    return utility.fillna("")


def _only(values: pd.Series, key: pd.Series) -> pd.Series:
    """For each row, the value that the rows with its key agree on, or NaN."""
    groups = values.groupby(key)
    return groups.transform("first").where(groups.transform("nunique") == 1)


def _circuit_numbers(rows: pd.DataFrame) -> pd.Series:
    """Rows are one circuit's if they share an id. One without an id that any map has goes by its name."""
    own_id = rows["circuit_id"].mask(rows["circuit_id"] == "")
    name = rows["circuit"].mask(rows["circuit"] == "")
    mapped_id = own_id.where(own_id.isin(own_id[rows["east"].notna()]))
    circuit_id = mapped_id
    for ids in (mapped_id, own_id):
        circuit_id = circuit_id.fillna(ids.groupby([rows["utility"], name]).transform("first"))
    return rows.groupby([rows["utility"], circuit_id.fillna(own_id).fillna(name)]).ngroup()


def _unplaced_warnings(rows: pd.DataFrame, is_placed: pd.Series) -> list[str]:
    warnings = []
    for file, of_file in rows.groupby("file"):
        lost = of_file[~is_placed[of_file.index]]
        if lost.empty:
            continue
        example = lost["circuit"].iloc[0] or lost["circuit_id"].iloc[0]
        warnings.append(
            f"{lost['number'].nunique():,} of the {of_file['number'].nunique():,} circuits of {file}, such "
            f"as {example!r}, have no position in any file of inputs.circuits, and were left out."
        )
    return warnings


def _placing_rows(rows: pd.DataFrame) -> pd.DataFrame:
    """The rows with a position. A substation's stands in only for a circuit that has none of its own."""
    placed = rows.dropna(subset="east")
    only_substation = placed["at_substation"].groupby(placed["number"]).transform("all")
    return placed[only_substation | ~placed["at_substation"]]


def _table(rows: pd.DataFrame, placing: pd.DataFrame) -> pd.DataFrame:
    table = rows.groupby("number").agg({"utility": "first", "customers": "max"})
    table["division"] = rows["division"].mask(rows["division"] == "").groupby(rows["number"]).first()
    table = table.join(placing.groupby("number")[["file", "at_substation"]].first())
    return table.fillna({"division": ""}).rename_axis(None)


def _aliases(rows: pd.DataFrame) -> pd.DataFrame:
    """Ids come first, then names, and last the stems that only one circuit has."""
    ids, names, stems = (
        rows[[column, "number"]].drop_duplicates().set_axis(["key", "circuit"], axis=1)
        for column in ("circuit_id", "circuit", "stem")
    )
    whole = pd.concat([ids, names]).assign(is_stem=False)
    aliases = pd.concat([whole, stems.drop_duplicates("key", keep=False).assign(is_stem=True)])
    return aliases[aliases["key"] != ""].drop_duplicates(["key", "circuit"], ignore_index=True)


def _points(placing: pd.DataFrame) -> pd.DataFrame:
    cells = placing[["number", "east", "north"]].drop_duplicates()
    points = pd.DataFrame(
        {
            "circuit": cells["number"],
            "longitude": cells["east"] * STEP_DEGREES,
            "latitude": cells["north"] * STEP_DEGREES,
        }
    )
    return points.sort_values(["circuit", "longitude", "latitude"])
