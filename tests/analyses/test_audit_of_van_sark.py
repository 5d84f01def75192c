"""The audit of a published progress ratio, on the data that it was published for."""


def test_the_audit_finds_that_van_sark_used_the_nonlinear_fit(cli, reference):
    file = reference / "pcdb/Ethanol_(Brazil).csv"
    best = cli(
        "audit",
        file,
        "--progress-ratio",
        0.832,
        "--tolerance",
        0.002,
        "--years",
        "1980:2002",
        "--json",
    ).json[0]
    assert (best["method"], best["matches"], best["departures"]) == ("nonlinear", True, 0)
