import os

import pytest
from wuigrid.errors import InputError
from wuigrid.io.results.receipts import is_current, receipt_beside, unless_failed, write_receipt


@pytest.fixture
def house(tmp_path):
    (path := tmp_path / "house.csv").write_text("1,2,3")
    write_receipt(receipt_beside(path), "made so", [path])
    return path


def written_later(path, text):
    path.write_text(text)
    later_ns = receipt_beside(path).stat().st_mtime_ns + 10**9
    os.utime(path, ns=(later_ns, later_ns))


def test_work_is_current_only_for_its_own_fingerprint(house):
    assert is_current(receipt_beside(house), "made so") and not is_current(receipt_beside(house), "otherwise")


@pytest.mark.parametrize(("text", "current"), [("1,2,3", True), ("1,2,4", False), ("1,2", False)])
def test_a_file_written_later_is_judged_by_its_content(house, text, current):
    written_later(house, text)
    assert is_current(receipt_beside(house), "made so") == current


@pytest.mark.parametrize("text", ["", "[]", '{"files": 3}', '{"fingerprint": "made so", "files": {"a": 1}}'])
def test_a_damaged_receipt_vouches_for_nothing(house, text):
    receipt_beside(house).write_text(text)
    assert not is_current(receipt_beside(house), "made so")


def test_a_job_holds_only_while_the_work_within_it_does_wherever_the_folder_is_moved(house, tmp_path_factory):
    write_receipt(house.parent / "receipts/job.receipt.json", "", [receipt_beside(house)])
    moved = house.parent.rename(tmp_path_factory.mktemp("moved") / "results")
    assert is_current(moved / "receipts/job.receipt.json", "")
    (moved / house.name).unlink()
    assert not is_current(moved / "receipts/job.receipt.json", "")


def test_a_failure_is_never_current_and_is_told_to_whoever_needs_the_file(house):
    assert unless_failed(house) == house
    write_receipt(receipt_beside(house), "made so", [], "EnergyPlus stopped")
    assert not is_current(receipt_beside(house), "made so")
    with pytest.raises(InputError, match="EnergyPlus stopped"):
        unless_failed(house)
