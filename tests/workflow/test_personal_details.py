import zipfile

import pandas as pd
import pytest

pytestmark = pytest.mark.slow


def text_of(path):
    if path.suffix != ".xlsx":
        return path.read_bytes()
    with zipfile.ZipFile(path) as workbook:
        return b"".join(map(workbook.read, workbook.namelist()))


def test_a_green_button_files_owner_is_nowhere_in_the_results_nor_its_name_in_the_report(finished):
    hours = pd.date_range("2025-01-01", periods=8760, freq="h")
    (finished.folder / "usage_8675309421_2025.csv").write_text(
        'Name,ZZOWNER\nAddress,"1 ZZSTREET, ZZTOWN"\nAccount Number,4815162342\n\n'
        "TYPE,DATE,START TIME,USAGE (kWh)\n"
        + "".join(f"Electric usage,{hour:%Y-%m-%d,%H:%M},5\n" for hour in hours)
    )
    name = finished.id_of(8)
    finished.edit(communities={name: {"load_file": "usage_8675309421_2025.csv"}}).run()

    def files_with(text, folder):
        return [
            path.name for path in folder.rglob("*.*") if path.is_file() and text.encode() in text_of(path)
        ]

    for detail in ("ZZOWNER", "ZZSTREET", "ZZTOWN", "4815162342"):
        assert files_with(detail, finished.results) == []
    assert files_with("8675309421", finished.results / "report") == []
    assert f"{name}.html" in files_with("usage_…_2025.csv", finished.results / "report")
