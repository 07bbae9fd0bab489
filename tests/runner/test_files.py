import pytest
from wuigrid.io.files import whole_file
from wuigrid.runner.failures import failure_message


def test_a_write_that_fails_leaves_the_old_file_and_nothing_else(tmp_path):
    path = tmp_path / "front.csv"
    path.write_text("old")
    with pytest.raises(OSError, match="No space"), whole_file(path) as partial:
        partial.write_text("half of the ne")
        assert path.read_text() == "old"
        raise OSError("No space left on device")
    assert [(file.name, file.read_text()) for file in tmp_path.iterdir()] == [("front.csv", "old")]


def test_a_failure_at_every_station_is_told_in_a_few_lines():
    lines = failure_message({f"c{number:02}": f"station {number // 2}" for number in range(80)}).splitlines()
    assert lines[0] == "Could not design c00, c01: station 0"
    assert len(lines) == 7 and lines[5].startswith("35 more causes")
