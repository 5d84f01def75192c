import pytest


@pytest.mark.parametrize(
    ("row", "cause"),
    [
        ("t{0},2000,-{0}", "must be above zero"),
        ("t{0},2000,x{0}", "not a finite number"),
        ("t{0},z{0},1", "Write a year"),
        ("t{0},2000,1\nt{0},2000,2", "twice"),
    ],
)
def test_faults_of_one_kind_are_counted_and_hide_no_other(cli, tmp_path, row, cause):
    rows = [row.format(number) for number in range(1, 2001)]
    text = "\n".join(["technology,year,cost,production", *rows, "z,2000,1,-1"])
    (tmp_path / "file").write_text(text)
    lines = cli("prepare", tmp_path / "file").err.splitlines()
    assert [cause in line for line in lines] == [True] * 6 + [False]
    assert "And 1,995 more" in lines[5]
    assert "production is -1" in lines[6]
