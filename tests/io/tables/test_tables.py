import csv
import datetime as dt
import gzip
import io
import random
import zipfile

import openpyxl
import pytest
from hypothesis import given
from hypothesis import strategies as st
from wuigrid.errors import InputError
from wuigrid.io.tables import reader as tables
from wuigrid.io.tables import rows as table_rows
from wuigrid.io.tables.column import bare_column
from wuigrid.io.tables.reader import numbers, read_table, stream_table, times

COLUMNS = {"name": ["place"], "load_kw": ["demand kw"]}
CLEAN = b"name,load_kw\nParadise,1.5\nMagalia,2\n"


@pytest.fixture(scope="module")
def saved(tmp_path_factory):
    path = tmp_path_factory.mktemp("données d'été") / "my table.csv"

    def save(content):
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return path

    return save


def zipped(members):
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in members.items():
            archive.writestr(name, content)
    return buffer.getvalue()


def workbook(**sheets):
    book, buffer = openpyxl.Workbook(), io.BytesIO()
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        sheet.sheet_state = "hidden" if title == "hidden" else "visible"
        for row in rows:
            sheet.append(row)
    book.save(buffer)
    return buffer.getvalue()


PACKINGS = [
    bytes,
    gzip.compress,
    lambda data: zipped({"a/t.csv": data, "README.txt": "", "__MACOSX/._t.csv": ""}),
]
names = st.text("abñé ,;\"'\n|€", max_size=12).map(lambda text: f"X{text}x")


@given(
    rows=st.lists(st.tuples(names, st.integers(-(10**8), 10**8)), min_size=1, max_size=20),
    encoding=st.sampled_from(["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "cp1252"]),
    separator=st.sampled_from(",;\t|"),
    decimal_comma=st.booleans(),
    newline=st.sampled_from(["\n", "\r\n", "\r"]),
    header=st.sampled_from([["name", "load_kw"], [" PLACE ", "Demand (kW)"], ["Name", "Load\n[kW]"]]),
    titles=st.sampled_from([[], [["Loads, 2024; draft"], []], [["Name", "A. Customer"], ["", ""]]]),
    footer=st.sampled_from([[], [[], ["Grand Total", "9"]], [["", ""], ["Source: the utility"]]]),
    pack=st.sampled_from(PACKINGS),
)
def test_a_table_reads_the_same_however_it_was_saved(
    saved, rows, encoding, separator, decimal_comma, newline, header, titles, footer, pack
):
    text = io.StringIO()
    body = [[name, f"{cents / 100:.2f}".replace(".", "," if decimal_comma else ".")] for name, cents in rows]
    csv.writer(text, delimiter=separator, lineterminator="\n").writerows([*titles, header, *body, *footer])
    path = saved(pack(text.getvalue().replace("\n", newline).encode(encoding)))
    table = read_table(path, COLUMNS)
    assert table["name"].tolist() == [name for name, _ in rows]
    assert numbers(table, "load_kw", path).tolist() == [cents / 100 for _, cents in rows]


@pytest.mark.parametrize("block_characters", [1, 7, 40, 300])
def test_rows_and_their_numbers_do_not_depend_on_where_blocks_end(saved, monkeypatch, block_characters):
    monkeypatch.setattr(table_rows, "BLOCK_CHARACTERS", block_characters)
    monkeypatch.setattr(tables, "HEAD_ROWS", 1)
    forms = {"a,1": "a", "": None, '"b\nc",2': "b\nc", "d": "d", '5" pipe,3': '5" pipe', "name,load_kw": None}
    forms |= {"e,4,,": "e", '"f\n\ng,h",5': "f\n\ng,h"}
    text, expected = "name,load_kw\n", {}
    for line in random.Random(block_characters).choices(list(forms), k=60):
        expected[text.count("\n") + 1] = forms[line]
        text += line + "\n"
    parts = list(stream_table(saved(text), COLUMNS))
    assert len(parts) > 1
    assert {row: name for part in parts for row, name in part["name"].items()} == {
        row: name for row, name in expected.items() if name
    }


def test_a_workbook_is_read_from_its_one_visible_sheet_with_the_columns(saved):
    rows = [
        ["Loads"],
        [],
        ["Place", "load_kw", "at"],
        ["Paradise", 1.234, dt.datetime(2024, 1, 2, 0, 59, 59, 997000)],
    ]
    content = workbook(about=[["Read me"]], hidden=rows, data=[*rows, ["Total", 1.234]])
    for path in map(saved, [content, zipped({"loads.xlsx": content})]):
        table = read_table(path, COLUMNS | {"at": []})
        assert numbers(table, "load_kw", path).to_dict() == {4: 1.234}
        assert times(table, "at", path).tolist() == [dt.datetime(2024, 1, 2, 1)]


def test_optional_columns_are_left_out_and_the_best_spelling_wins(saved):
    table = read_table(saved("place,name\nx,y\n"), COLUMNS, required=["name"])
    assert table.to_dict("list") == {"name": ["y"]}


def test_a_row_with_its_wanted_cells_empty_is_kept_for_the_caller_to_count(saved):
    assert read_table(saved("name,load_kw,id\n,,7\n,,\n,,0 days\n"), COLUMNS).index.tolist() == [2]


def test_a_windows_letter_far_down_a_file_is_read(saved):
    table = read_table(saved(CLEAN + b"a,1\n" * 9000 + "La\u00a0Cañada,1\n".encode("cp1252")), COLUMNS)
    assert table["name"].iloc[-1] == "La Cañada"


def test_a_header_alone_gives_an_empty_table(saved):
    path = saved("name,load_kw")
    table = read_table(path, COLUMNS)
    assert numbers(table, "load_kw", path).tolist() == times(table, "name", path).tolist() == []


BROKEN = {
    "is empty": b"\n\n",
    r"no column named load_kw or demand kw. Row 1 has: name, Demand \(MW\)": b"name,Demand (MW)\na,1\n",
    "two columns are named 'load_kw'": b"name,load_kw,Load kW\na,1,2\n",
    "row 4: 3 cells under a header of 2": CLEAN + b"Concow,1,5\n",
    "row 4: a quote": CLEAN + b'"Concow,1\nYankee Hill,2\n',
    "code page that cannot be told": CLEAN + "Форт-Росс,1".encode("cp1251"),
    "damaged or cut short": gzip.compress(CLEAN)[:-9],
    "should hold one table .found: a.csv, b.csv": zipped({"a.csv": CLEAN, "b.csv": CLEAN}),
    "archives within archives": gzip.compress(gzip.compress(gzip.compress(CLEAN))),
    "several sheets .a, b": workbook(a=[list(COLUMNS)], b=[list(COLUMNS)]),
    "damaged workbook": zipped({"xl/workbook.xml": "<"}),
    "old or password-protected Excel": b"\xd0\xcf\x11\xe0" + bytes(99),
    "not a table of text, but a PDF": b"%PDF-1.7",
    "not a table of text: it holds NUL": b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR",
}


@pytest.mark.parametrize("reason", BROKEN)
def test_what_cannot_be_read_for_certain_is_refused_by_name(saved, reason):
    with pytest.raises(InputError, match=f"my table.csv.*{reason}"):
        read_table(saved(BROKEN[reason]), COLUMNS)


def test_too_many_rows_are_refused(saved, monkeypatch):
    monkeypatch.setattr(tables, "MAX_ROWS", 1)
    with pytest.raises(InputError, match="limit of 1 rows"):
        read_table(saved(CLEAN), COLUMNS)


def test_a_missing_file_is_named(tmp_path):
    with pytest.raises(InputError, match=r"gone.csv cannot be read"):
        read_table(tmp_path / "gone.csv", COLUMNS)


@pytest.mark.parametrize("kind", ["csv", "utf-16", "gzip", "zip", "xlsx"])
def test_a_mangled_file_is_read_or_refused_but_never_crashes(saved, kind):
    whole = {
        "csv": CLEAN,
        "utf-16": CLEAN.decode().encode("utf-16"),
        "gzip": gzip.compress(CLEAN, mtime=0),
        "zip": zipped({"t.csv": CLEAN}),
        "xlsx": workbook(a=[list(COLUMNS), ["a", 1]]),
    }[kind]
    draw, refusals = random.Random(1), []
    for _ in range(40):
        content = bytearray(whole)
        for _ in range(draw.randint(1, 3)):
            content[draw.randrange(len(content))] = draw.choice([*b'",;\n\0', draw.randrange(256)])
        path = saved(bytes(content))
        try:
            numbers(read_table(path, COLUMNS), "load_kw", path)
        except InputError as error:
            refusals.append(str(error))
    assert refusals
    assert all("my table.csv" in refusal for refusal in refusals)


def test_a_bare_column_keeps_its_decimal_commas_and_gaps():
    table, above = bare_column(["Load (kW)", "1,5", "", "2,25", "1", "Total"])
    assert (table["value"].to_dict(), above) == ({2: "1,5", 3: "", 4: "2,25", 5: "1"}, ["Load (kW)"])


@pytest.mark.parametrize("text", ["hour,kw\n5,523\n1,612\n", "".join(f"{hour},523\n" for hour in range(24))])
def test_two_columns_of_whole_numbers_are_not_one_with_decimal_commas(text):
    assert bare_column(text.splitlines()) is None
