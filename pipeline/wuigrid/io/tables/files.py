"""Open a user's table, however it was packed and encoded, as text or as the sheets of a workbook."""

import codecs
import datetime as dt
import gzip
import io
import re
import warnings
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass
from pathlib import Path, PurePosixPath
from typing import IO, Any

from wuigrid.errors import InputError

MB = 2**20
MAX_WORKBOOK_BYTES = 1024 * MB  # unzipped; a full sheet of a million rows and ten columns is about 400 MB
MAX_SHEET_ROWS = 2**20
MAX_LINE_CHARACTERS = 16 * MB
MAX_OUTLINE_CHARACTERS = 128 * MB  # of a line with a shape, at about 40 for each corner
MAX_TABLES = 200  # of one zip, where several are read
MAX_PACKING_RATIO = 300  # tables pack 5 to 50 times; only a run of one byte packs further
RATIO_APPLIES_FROM_BYTES = 16 * MB
TABLE_SUFFIXES = {".csv", ".tsv", ".txt", ".dat", ".xlsx", ".gz"}
WINDOWS_FALLBACK = "wuigrid_windows"  # the `errors` with which to decode UTF-8
_CORNERS = re.compile(r"\d -?\d+\.\d+, ?-?\d|[\dA-F]{99}")  # in WKT or hexadecimal WKB
DAMAGED = (zipfile.BadZipFile, gzip.BadGzipFile, zlib.error, EOFError, UnicodeError, NotImplementedError)


def _as_western_windows(error: UnicodeError) -> tuple[str, int]:
    """Read bytes that are not UTF-8 as code page 1252. A file may show the need only in its last row."""
    assert isinstance(error, UnicodeDecodeError)
    word = error.object[error.start : error.start + 4]
    if min(word) > 127 and len(set(word)) > 2:  # Western words have no such run of accents
        raise OtherCodePageError
    return error.object[error.start : error.end].decode("cp1252", "replace"), error.end


codecs.register_error(WINDOWS_FALLBACK, _as_western_windows)


class OtherCodePageError(Exception):
    """Text that is neither UTF-8 nor Western."""

    def told_of(self, path: Path) -> InputError:
        return InputError(f"{path} is in a code page that cannot be told for sure. Save it as UTF-8.")


@dataclass
class _Tally:
    """What has been read of a file, over all the tables in it."""

    path: Path
    max_bytes: int
    characters: int = 0
    members: int = 0


class Text:
    """Lines of a text file, with any line ending read as a newline, up to a limit of size."""

    def __init__(self, stream: IO[bytes], tally: _Tally) -> None:
        self._path, self._tally, start = tally.path, tally, stream.read(4096)
        encoding = _encoding(start, tally.path)
        self.is_markup = start.decode(encoding, "ignore").lstrip().startswith("<")
        stream.seek(0)
        self._text = io.TextIOWrapper(
            stream, encoding, WINDOWS_FALLBACK if encoding == "utf-8-sig" else "strict"
        )

    def line(self) -> str:
        line = self._text.readline(MAX_LINE_CHARACTERS)
        if len(line) == MAX_LINE_CHARACTERS and _CORNERS.search(line, 0, MB):
            line += "" if line.endswith("\n") else self._text.readline(MAX_OUTLINE_CHARACTERS - len(line))
            if len(line) == MAX_OUTLINE_CHARACTERS:
                raise InputError(
                    f"{self._path} has a shape of over {len(line) // MB} MB. Save it as a GeoPackage."
                )
        elif len(line) == MAX_LINE_CHARACTERS:
            raise InputError(
                f"{self._path} has a line of over {MAX_LINE_CHARACTERS // MB} MB, so it is not a table. "
                "Save it as CSV or xlsx."
            )
        return self._counted(line)

    def read(self, characters: int) -> str:
        return self._counted(self._text.read(characters))

    def block(self, characters: int) -> str:
        """About this many characters, ending with a whole line; empty at the end of the file."""
        return self.read(characters) + self.line()

    def _counted(self, text: str) -> str:
        self._tally.characters += len(text)
        _check_size(self._path, self._tally.characters, self._tally.max_bytes)
        return text.replace("\u00a0", " ")


Rows = Iterator[list[str]]
Source = Text | dict[str, Rows]


@contextmanager
def open_table(path: Path, max_bytes: int, suffixes: set[str] = TABLE_SUFFIXES) -> Iterator[Source]:
    """The file's text, or the rows of each visible sheet.

    The kind is told by content; `suffixes` only choose among the files of a zip.
    """
    with open_tables(path, max_bytes, suffixes, several=False) as sources:
        yield next(sources)


@contextmanager
def open_tables(
    path: Path, max_bytes: int, suffixes: set[str], several: bool = True
) -> Iterator[Iterator[Source]]:
    """`open_table` for each table of a zip in turn. If `several`, no message names a file inside it."""

    def unpacked(stream: Any, depth: int) -> Iterator[Source]:
        if depth == 3:  # a workbook or a gzip file may itself lie in a zip
            raise InputError(f"{path} holds archives within archives. Unpack it and name the table itself.")
        magic = stream.read(4)
        stream.seek(0)
        if magic[:2] == b"\x1f\x8b":
            yield from unpacked(stack.enter_context(gzip.GzipFile(fileobj=stream, mode="rb")), depth + 1)
        elif magic == b"PAR1":
            yield {"": _parquet_rows(stream, tally)}
        elif magic not in (b"PK\x03\x04", b"PK\x05\x06"):
            yield Text(stream, tally)
        elif "xl/workbook.xml" in (archive := stack.enter_context(zipfile.ZipFile(stream))).namelist():
            _check_size(path, sum(m.file_size for m in archive.infolist()), MAX_WORKBOOK_BYTES)
            yield _sheets(stream, path, stack)
        else:
            for member in _tables_in(archive, tally, suffixes, several):
                yield from unpacked(stack.enter_context(archive.open(member)), depth + 1)

    tally = _Tally(path, max_bytes)
    try:
        with ExitStack() as stack:
            file = stack.enter_context(path.open("rb"))
            _check_size(path, path.stat().st_size, max_bytes)
            yield unpacked(file, 0)
    except OtherCodePageError as error:
        raise error.told_of(path) from None
    except DAMAGED:
        raise InputError(f"{path} is damaged or cut short. Copy or save it again.") from None
    except OSError as error:
        raise InputError(f"{path} cannot be read: {error.strerror}. Check the path.") from None


def _check_size(path: Path, unpacked_bytes: int, max_bytes: int) -> None:
    if unpacked_bytes > max_bytes:
        raise InputError(
            f"{path} holds more than the limit of {max_bytes // MB:,} MB. "
            "Keep only the rows and columns that the study needs."
        )
    if unpacked_bytes > max(RATIO_APPLIES_FROM_BYTES, MAX_PACKING_RATIO * path.stat().st_size):
        raise InputError(
            f"{path} unpacks to more than the limit of {MAX_PACKING_RATIO} times its size. "
            "If it really is a table, unpack it and name the unpacked file."
        )


def _tables_in(
    archive: zipfile.ZipFile, tally: _Tally, suffixes: set[str], several: bool
) -> list[zipfile.ZipInfo]:
    path = tally.path
    files = {PurePosixPath(m.filename): m for m in archive.infolist() if m.filename and not m.is_dir()}
    names = [name for name in files if not name.name.startswith((".", "~$"))]
    if len(names) > 1:
        names = [name for name in names if name.suffix.lower() in suffixes]
    if len(names) > 1:
        names = [name for name in names if not name.stem.lower().startswith(("readme", "licen"))]
    if not names or (len(names) > 1 and not several):
        listed = ", ".join(map(str, names[:5])) or "none"
        raise InputError(f"{path} should hold one table (found: {listed}). Unzip it and name the one to use.")
    members = [files[name] for name in names]
    tally.members += len(members)
    if tally.members > MAX_TABLES:
        raise InputError(f"{path} holds more than the limit of {MAX_TABLES} tables. Keep only those needed.")
    if any(member.flag_bits & 1 for member in members):
        raise InputError(f"{path} is protected by a password. Unzip it and name the table itself.")
    _check_size(path, sum(member.file_size for member in members), tally.max_bytes)
    return members


def _encoding(start: bytes, path: Path) -> str:
    if start.startswith((codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE)):
        return "utf-32"
    if start.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        return "utf-16"
    if start.startswith(b"\xd0\xcf\x11\xe0"):
        raise InputError(f"{path} is an old or password-protected Excel file. Save it as xlsx or CSV.")
    even, odd = start[0::2].count(0), start[1::2].count(0)
    if max(even, odd) > len(start) / 4 and min(even, odd) < len(start) / 50:
        return "utf-16-le" if odd > even else "utf-16-be"
    if start.startswith(b"%PDF"):
        raise InputError(f"{path} is not a table of text, but a PDF. Save the table as CSV or xlsx.")
    if even or odd:
        raise InputError(
            f"{path} is not a table of text: it holds NUL characters. Remove them, or save it as CSV or xlsx."
        )
    return "utf-8-sig"


def _sheets(stream: IO[bytes], path: Path, stack: ExitStack) -> dict[str, Rows]:
    import openpyxl

    warnings.filterwarnings("ignore", module="openpyxl")  # about styles and footers, which are not read
    with _workbook_errors(path):
        workbook = openpyxl.load_workbook(stream, read_only=True, data_only=True)
    stack.callback(workbook.close)
    return {s.title: _sheet_rows(s, path) for s in workbook.worksheets if s.sheet_state == "visible"}


def _sheet_rows(sheet: Any, path: Path) -> Rows:
    sheet.reset_dimensions()  # some programs record them wrongly
    with _workbook_errors(path):
        for number, row in enumerate(sheet.iter_rows(values_only=True)):
            if number == MAX_SHEET_ROWS:
                raise InputError(f"{path} has more rows than a sheet can hold. Save it as CSV.")
            yield [_cell_text(cell) for cell in row]


@contextmanager
def _workbook_errors(path: Path) -> Iterator[None]:
    try:
        yield
    except (KeyError, IndexError, ValueError, TypeError, SyntaxError):  # which may quote a private cell
        raise InputError(f"{path} is a damaged workbook. Save it again as xlsx or CSV.") from None


def _parquet_rows(stream: IO[bytes], tally: _Tally) -> Rows:
    """As a sheet would hold them. Shapes and other cells that are no single value come as blanks."""
    import pyarrow as pa
    import pyarrow.parquet as pq

    try:
        file = pq.ParquetFile(stream)
        yield file.schema_arrow.names
        for batch in file.iter_batches(batch_size=4096):
            columns = [
                [
                    "" if isinstance(cell, bytes | list | dict) else _cell_text(cell)
                    for cell in column.to_pylist()
                ]
                for column in batch.columns
            ]
            tally.characters += sum(len(cells) + sum(map(len, cells)) for cells in columns)
            _check_size(tally.path, tally.characters, tally.max_bytes)
            yield from map(list, zip(*columns, strict=True))
    except (pa.ArrowException, OSError, OverflowError, ValueError):
        raise InputError(f"{tally.path} is a damaged Parquet file. Copy or save it again.") from None


def _cell_text(cell: Any) -> str:
    if cell is None:
        return ""
    if isinstance(cell, dt.datetime):  # stored as a fraction of a day, so 01:00 may come as 00:59:59.997
        return (cell + dt.timedelta(seconds=0.5)).isoformat(" ", "seconds")
    if isinstance(cell, dt.timedelta):
        minutes, seconds = divmod(round(cell.total_seconds()), 60)
        return f"{minutes // 60}:{minutes % 60:02}:{seconds:02}"
    if isinstance(cell, float) and cell.is_integer():
        return str(int(cell))
    return str(cell)
