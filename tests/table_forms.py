"""Ways in which people save a table, for the tests of its readers."""

import gzip
import io
import random
import zipfile


def _zipped(table):
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w") as archive:
        archive.writestr("données/table.csv", table.to_csv(index=False))
    return packed.getvalue()


def _workbook(table):
    book = io.BytesIO()
    table.to_excel(book, index=False, startrow=2)
    return book.getvalue()


def _with_title_and_total(table):
    header, rows = table.to_csv(index=False).split("\n", 1)
    return f"Export of Peña Power\n\n{header}\n\n{rows}\nTotal{',' * header.count(',')}\n".encode()


def _pasted_with_a_row_of_units(table):
    header, rows = table.to_csv(index=False).split("\n", 1)
    return f"```csv\n{header}\n-{',-' * header.count(',')}\n{rows}```\n".encode()


def _shouted(table):
    return (
        table.rename(columns=lambda name: f" {name.upper().replace('_', ' ')}").to_csv(index=False).encode()
    )


FORMS = {
    "marked.csv": lambda table: table.to_csv(index=False, lineterminator="\r\n").encode("utf-8-sig"),
    "unicode text.txt": lambda table: table.to_csv(index=False, sep="\t").encode("utf-16"),
    "européen.csv": lambda table: table.to_csv(
        index=False, sep=";", decimal=",", date_format="%d.%m.%Y %H:%M"
    ).encode("cp1252"),
    "american.csv": lambda table: table.to_csv(index=False, date_format="%m/%d/%Y %I:%M %p").encode(),
    "titled.csv": _with_title_and_total,
    "pasted.csv": _pasted_with_a_row_of_units,
    "shouted.csv": _shouted,
    "book.xlsx": _workbook,
    "columns.parquet": lambda table: table.to_parquet(),
    "packed.csv.gz": lambda table: gzip.compress(table.to_csv(index=False).encode()),
    "packed.zip": _zipped,
}
ODD_CELLS = [
    "",
    "0",
    "-1",
    "1e99",
    "x",
    "N/A",
    "1/2/3",
    "0202-07-13 19:00",
    "9999-12-31",
    "2023-07-13T19:00Z",
]


def saved(table, folder, form):
    (folder / form).write_bytes(FORMS[form](table))
    return folder / form


def mangled(table, folder, n):
    """Files with one cell, or one whole column, made odd."""
    draw = random.Random(0)
    for _ in range(n):
        odd = table.astype(str)
        rows = slice(None) if draw.random() < 0.3 else draw.randrange(len(odd))
        odd.iloc[rows, draw.randrange(odd.shape[1])] = draw.choice(ODD_CELLS)
        odd.to_csv(folder / "mangled.csv", index=False)
        yield folder / "mangled.csv"
