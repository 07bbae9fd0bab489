"""One spelling for each circuit and utility, however a publisher writes it."""

import re

import pandas as pd

from wuigrid.io.tables.numbers import BLANKS, FROM_FULL_WIDTH
from wuigrid.io.tables.reader import plain_name

# Shapefiles cut headings to ten letters.
CIRCUIT_COLUMNS = {
    "circuit_id": ["feeder id", "feeder number", "circuit number", "circuit no", "ckt id"],
    "circuit": ["circuit name", "feeder name", "circuit na", "feeder nam", "ckt name", "feeder"],
    "utility": ["iou", "company", "utility name"],
}
DIVISION_COLUMNS = {"division": ["district", "division name", "district name"]}
LARGE_UTILITIES = {
    "PG&E": "pacificgas.*|pg(and)?e",
    "SCE": "(southern|so)cal(if|ifornia)?edison.*|sce",
    "SDG&E": "sandiegogas.*|sdg(and)?e",
}
_FOOTNOTE = re.compile(r"(\s*(\*+\d?|\[\d+\]|[¹²³⁴⁵⁶⁷⁸⁹†‡]))+$")
_SWITCH = re.compile(r"^(\d+)(?:[.,]0+|-\d*[A-Za-z]\w*| \d+[A-Z]{1,2})$")  # 222-1433R is on SDG&E's 222
_PART_OF_CIRCUIT = re.compile(
    r"""
    \s*\(?\d+(\.\d+)?\s*kV\)?$     # a voltage: Sand Canyon 16kV
    | _\d+(\s*,\s*\d+)*$           # segments: ENERGY_7, 8, 9
    | \s*\(fed\ by\ .*\)$          # a remark: MCKEVETT (fed by Castro)
    | (?<=[a-z][- ]\d{4})\d$       # a footnote that lost its mark: FITCH MOUNTAIN-11132
    | ^CB\ (?=\d+$)                # the circuit's breaker: CB 442
    | (?<=^\d\d\d)[- ]\d+$         # a switch without a letter: 907-1602
    """,
    re.IGNORECASE | re.VERBOSE,
)


def circuit_key(text: str) -> str:
    """The same for CURTIS-1701 and Curtis 1701*[2], and for an id with or without its leading zeros."""
    if text.lower() in BLANKS:
        return ""
    text = _FOOTNOTE.sub("", text.translate(FROM_FULL_WIDTH))
    text = _SWITCH.sub(r"\1", text)
    return plain_name(re.sub(r"(?<!\d)0+(?=\d)", "", text))


def circuit_stem(text: str) -> str:
    """The key without a voltage or segments. Two circuits may share it, so it is only a second choice."""
    return circuit_key(_PART_OF_CIRCUIT.sub("", _FOOTNOTE.sub("", text)))


def utility_name(text: str) -> str:
    """PG&E, SCE or SDG&E, or else the name in capitals."""
    plain = plain_name(text)
    for name, spellings in LARGE_UTILITIES.items():
        if re.fullmatch(spellings, plain):
            return name
    return "" if text.lower() in BLANKS else " ".join(text.upper().split())


def may_be_one_utility(one: str, other: str) -> bool:
    """Only the large utilities' spellings are known, so two other names may yet mean the same."""
    return one == other or not (one and other) or not {one, other} & LARGE_UTILITIES.keys()


def name_keys(table: pd.DataFrame) -> pd.DataFrame:
    """Each row's `utility`, `division`, `circuit_id`, `circuit` and its `stem`, blank where it has none."""
    written = table.reindex(columns=[*CIRCUIT_COLUMNS, *DIVISION_COLUMNS], fill_value="")
    written["stem"] = written["circuit"]
    spellers = {
        "utility": utility_name,
        "division": plain_name,
        "circuit_id": circuit_key,
        "circuit": circuit_key,
        "stem": circuit_stem,
    }
    keys = pd.DataFrame(index=table.index)
    for column, speller in spellers.items():
        spelt = {text: speller(text) for text in written[column].unique()}
        keys[column] = written[column].map(spelt).astype("str")
    return keys


def own_circuit_names(rows: pd.DataFrame) -> pd.Series:
    """A name for each row's circuit, told from a log alone. A stem counts where the log also has it bare."""
    name = rows["circuit"].where(rows["circuit"] != "", rows["circuit_id"])
    bare = pd.MultiIndex.from_arrays([rows["utility"], rows["stem"]]).isin(
        pd.MultiIndex.from_arrays([rows["utility"], name])
    )
    return name.mask(bare & (rows["stem"] != ""), rows["stem"])
