import pytest
import yaml

from lemniscatic import gate

RULES = {
    "runs": {
        "keys": ["domain", "n"],
        "metrics": {
            "capacity": {"rule": "same", "absolute": 1e-13},
            "error": {"rule": "lower", "absolute": 1e-13, "relative": 1},
            "solved": {"rule": "higher", "absolute": 1},
            "verdict": {"rule": "label", "order": ["holds", "fails"]},
        },
    }
}
ROW = {"domain": "a", "n": 64, "capacity": 1.5, "error": 1e-9, "solved": 10, "verdict": "holds"}


def write(directory, *rows, version=1):
    directory.mkdir(exist_ok=True)
    (directory / "gate.yaml").write_text(yaml.safe_dump({"version": version, "tables": RULES}))
    lines = [",".join(ROW), *(",".join(map(str, row.values())) for row in rows)]
    (directory / "runs.csv").write_text("\n".join(lines) + "\n")
    return directory


def changes(baseline, results):
    findings = gate.compare(baseline, results)
    return {(f.metric, f.case, f.verdict) for f in findings if f.verdict != "ok"}


@pytest.mark.parametrize(
    ("column", "old", "new", "verdict"),
    [
        ("capacity", 1.5, 1.5 + 5e-14, "ok"),
        ("capacity", 1.5, 1.5 + 2e-13, "regressed"),
        ("capacity", 1.5, 1.5 - 2e-13, "regressed"),
        ("capacity", 1.5, "nan", "regressed"),
        ("capacity", 1.5, "", "regressed"),
        ("error", 0, 5e-14, "ok"),
        ("error", 5e-14, 0, "ok"),
        ("error", 1e-9, 1.9e-9, "ok"),
        ("error", 1e-9, 2.1e-9, "regressed"),
        ("error", 1e-9, 4e-10, "improved"),
        ("error", 1e-9, "-inf", "regressed"),
        ("error", "", 1.0, "ok"),
        ("solved", 10, 9, "ok"),
        ("solved", 10, 8, "regressed"),
        ("solved", 10, 12, "improved"),
        ("verdict", "holds", "fails", "regressed"),
        ("verdict", "holds", "unheard of", "regressed"),
        ("verdict", "fails", "holds", "improved"),
    ],
)
def test_verdict(tmp_path, column, old, new, verdict):
    baseline = write(tmp_path / "old", ROW | {column: old})
    results = write(tmp_path / "new", ROW | {column: new})
    expected = set() if verdict == "ok" else {(f"runs.{column}", "domain=a n=64", verdict)}
    assert changes(baseline, results) == expected


@pytest.mark.parametrize(
    ("tol", "new", "verdict"),
    [("1e-10", "9e-13", "ok"), ("1e-10", "2e-12", "regressed"), ("", "9e-13", "regressed")],
)
def test_only_a_case_with_a_tolerance_may_use_a_share_of_it(tmp_path, tol, new, verdict):
    rules = {"keys": ["tol"], "metrics": {"error": {"rule": "lower", "of_tol": 0.01}}}
    for name, error in [("old", "0"), ("new", new)]:
        (tmp_path / name).mkdir()
        (tmp_path / name / "runs.csv").write_text(f"tol,error\n{tol},{error}\n")
    (tmp_path / "old/gate.yaml").write_text(
        yaml.safe_dump({"version": 1, "tables": {"runs": rules}})
    )
    (finding,) = gate.compare(tmp_path / "old", tmp_path / "new")
    assert finding.verdict == verdict


def test_a_lost_case_is_a_regression_and_an_added_one_is_not(tmp_path):
    one, two = write(tmp_path / "one", ROW), write(tmp_path / "two", ROW, ROW | {"n": 128})
    assert gate.summary(gate.compare(two, one)) == "Regression: 4 missing, 4 ok."
    assert gate.summary(gate.compare(one, two)) == "No regression: 1 new, 4 ok."


def test_a_lost_table_is_a_regression(tmp_path):
    findings = gate.compare(write(tmp_path / "old", ROW), tmp_path)
    assert gate.summary(findings) == "Regression: 4 missing."


def test_accept_makes_new_results_the_standard(tmp_path):
    baseline = write(tmp_path / "old", ROW)
    results = write(tmp_path / "new", ROW | {"error": 1.0})
    gate.accept(baseline, results)
    assert changes(baseline, results) == set()


def test_accept_leaves_the_baseline_alone_if_results_are_empty(tmp_path):
    baseline = write(tmp_path / "old", ROW)
    before = (baseline / "runs.csv").read_text()
    with pytest.raises(gate.BaselineError, match="no rows"):
        gate.accept(baseline, write(tmp_path / "new"))
    assert (baseline / "runs.csv").read_text() == before


@pytest.mark.parametrize(
    ("rows", "version", "message"),
    [
        ([ROW], 2, "has version 2"),
        ([ROW, ROW], 1, "line 3: 'domain=a n=64' occurs twice"),
        ([ROW | {"error": "nan"}], 1, "not a finite number"),
        ([], 1, "no rows"),
    ],
)
def test_a_baseline_that_could_not_fail_is_refused(tmp_path, rows, version, message):
    with pytest.raises(gate.BaselineError, match=message):
        gate.compare(write(tmp_path / "old", *rows, version=version), write(tmp_path / "new", ROW))


def test_highlights_lead_with_the_largest_regressions(tmp_path):
    baseline = write(tmp_path / "old", *(ROW | {"n": n} for n in range(1, 21)))
    results = write(tmp_path / "new", *(ROW | {"n": n, "error": n} for n in range(1, 21)))
    shown = gate.highlights(gate.compare(baseline, results), most=2)
    assert [finding.new for finding in shown[:2]] == ["20", "19"]
    assert [finding.verdict for finding in shown[2:]] == ["ok"] * 3


def test_the_tables_of_a_folder_can_be_left_out(tmp_path):
    metrics = "{keys: [k], metrics: {x: {rule: same}}}"
    for folder in ("old/topic", "new"):
        (tmp_path / folder).mkdir(parents=True)
    (tmp_path / "old/gate.yaml").write_text(
        f"version: 1\ntables: {{a: {metrics}, topic/b: {metrics}}}"
    )
    for table in ("old/a", "old/topic/b", "new/a"):
        (tmp_path / f"{table}.csv").write_text("k,x\n1,2\n")
    folders = tmp_path / "old", tmp_path / "new"
    assert [finding.verdict for finding in gate.compare(*folders)] == ["missing", "ok"]
    assert [finding.verdict for finding in gate.compare(*folders, ["topic"])] == ["ok"]
