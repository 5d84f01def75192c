"""The study that the `papers` template makes, built from the publishers' files."""

import pytest

from support.messages import expect
from support.studies import table

pytestmark = pytest.mark.slow


def test_the_papers_template_replicates_the_papers(reference, tmp_path, doublings):
    doublings(tmp_path, "init", ".", "--template", "papers")
    expect(doublings(tmp_path, "run", code=2).messages, "not-fetched", "doublings refresh")
    doublings(tmp_path, "refresh", "--mirror", reference)
    status = table(tmp_path, "claims").set_index("claim")["status"]
    assert status.filter(like="lafond").value_counts().to_dict() == {
        "reproduced": 50,
        "data not available": 1,
    }
    # Calculated: 0.833, 0.932, 0.708 and 0.725. Published: 0.832, 0.932, 0.71 and 0.724.
    within = "within its stated error"
    assert status.filter(like="ethanol-19").tolist() == [within, "reproduced", "reproduced", within]
    rows = table(tmp_path, "replication").set_index("entry")
    assert set(rows["status"]) == {"agrees", "differs"}
    table_1 = rows.filter(like="lafond-2018-table-1", axis=0)
    assert len(table_1) == 500
    assert table_1.query("status == 'differs'")["quantity"].tolist() == [
        "TitaniumDioxide, autocorrelation",
        "Vinyl Chloride, autocorrelation",
    ]
    assert rows["remark"][rows["status"] == "differs"].notna().all()
    for entry, calculated in {
        "van-sark-2008-3.2-1985-2002-progress-ratio": 0.708,
        "van-sark-et-al-2008-table-5-0.3-w-by-2030-ratio-0.794-gw": 1841,
        "ferioli-2009-table-1-investment-at-19-to-a-cost-of-0.05": 414,
        "nemet-2009-table-1-all-windows-subsidy-in-billion-95th-percentile": 182,
        "nemet-2009-5.1-price-of-2006-lower-bound": 1.52,
    }.items():
        assert rows.loc[entry, "ours"] == pytest.approx(calculated, rel=0.003)
    traced = doublings(tmp_path, "trace", f"replication/{entry}/ours")
    assert "data/raw/pv-nemet.csv" in traced
    assert "ethanol" not in traced
    page = (tmp_path / "results/report.html").read_text()
    assert "Table 1: 498 of 500 agree" in page
    assert len(list(tmp_path.glob("results/figures/*-figure-*.svg"))) == 45
