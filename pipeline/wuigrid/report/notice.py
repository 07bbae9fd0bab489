"""The notice by which an earlier report says that it is out of date.

The first page gets a paragraph. The others, of which a state has thousands, get the same words from a rule
in the style sheet that they share. A text file tells whoever opens only the tables.
"""

import os
from pathlib import Path

from wuigrid.io.files import whole_file

NOTICE = (
    "This report is out of date. The study, its inputs or its results have changed, and no run has written "
    "the report since. Run the study to its end before you use these figures."
)
NOTICE_FILE = "OUT_OF_DATE.txt"
_LOOK = "display:block;max-width:none;margin:0;padding:1rem;background:#8c1d18;color:#fff;text-align:center"
_PARAGRAPH = f'<p role="alert" style="{_LOOK}">{NOTICE}</p>'.encode()
_STYLE_RULE = f'body > header:first-child::before {{content:"{NOTICE}";{_LOOK}}}\n'.encode()
_MASTHEAD = b'<header class="masthead">'


def has_pages(report: Path) -> bool:
    return _style_sheet(report).is_file()


def has_notice(report: Path) -> bool:
    return (report / NOTICE_FILE).is_file()


def show_notice(report: Path) -> None:
    """Mark a report's pages. Doing so twice changes nothing."""
    first_page, style_sheet = report / "index.html", _style_sheet(report)
    if first_page.is_file() and _PARAGRAPH not in (html := first_page.read_bytes()):
        _rewrite(first_page, html.replace(_MASTHEAD, _PARAGRAPH + _MASTHEAD, 1))
    if _STYLE_RULE not in (styles := style_sheet.read_bytes()):
        _rewrite(style_sheet, styles + _STYLE_RULE)
    if not has_notice(report):
        with whole_file(report / NOTICE_FILE) as partial:
            partial.write_text(f"{NOTICE}\n", encoding="utf-8")


def remove_notice(report: Path) -> None:
    """Give the pages back the very bytes that they had, so that their receipts hold again."""
    for path, added in ((report / "index.html", _PARAGRAPH), (_style_sheet(report), _STYLE_RULE)):
        if path.is_file() and added in (content := path.read_bytes()):
            _rewrite(path, content.replace(added, b""))
    (report / NOTICE_FILE).unlink(missing_ok=True)


def _style_sheet(report: Path) -> Path:
    return report / "assets" / "report.css"


def _rewrite(path: Path, content: bytes) -> None:
    """The file keeps its date, which is that of its figures."""
    before = path.stat()
    with whole_file(path) as partial:
        partial.write_bytes(content)
        os.utime(partial, ns=(before.st_atime_ns, before.st_mtime_ns))
