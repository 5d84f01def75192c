"""A study's own rules, and the results as Snakemake's targets."""

import re
import shutil

from doublings.bundled import bundled
from doublings.tables.catalogue import STUDY_TABLES
from support import RELEASED
from support.messages import expect
from support.studies import RAW, call, configure, prices, stages_run

FIRST_SNAKEFILE = RELEASED / "format-1/Snakefile"


def extend(study, rules):
    with (study / "Snakefile").open("a") as snakefile:
        snakefile.write(f"\n{rules}\n")


def documented_rule():
    page = bundled("docs/extending.md").read_text()
    return re.search(r"(?s)```python\n(rule best_rates:.*?)```", page)[1]


def rates(study):
    return [line.split()[-1] for line in (study / "results/rates.txt").read_text().splitlines()]


def test_the_documented_rule_runs_again_when_the_data_change_and_status_knows(study):
    extend(study, documented_rule())
    assert "own rules are due: best_rates" in call(study, "doublings", "status")
    with stages_run(study) as stages:
        call(study, "doublings", "run")
    assert not stages
    assert rates(study) == ["20.0%"]
    assert "Results: up to date" in call(study, "doublings", "status")

    (study / RAW).write_text(prices(0.7))
    call(study, "doublings", "run", "--", "results/report.html")
    shutil.rmtree(study / ".snakemake")
    assert rates(study) == ["20.0%"]
    assert "own rules are due: best_rates" in call(study, "doublings", "status")
    call(study, "snakemake", "--cores", 1)
    assert rates(study) == ["30.0%"]

    (study / RAW).write_text(prices(0.6))
    call(study, "doublings", "run")
    assert rates(study) == ["40.0%"]
    assert "Nothing to be done" in call(study, "doublings", "run")


def test_run_builds_own_rules_in_the_first_snakefile_with_wildcards_and_among_the_figures(study):
    text = FIRST_SNAKEFILE.read_text()
    (study / "Snakefile").write_text(text + '        lambda _: ["results/figures/pit-copy.svg"],\n')
    extend(
        study,
        'rule copy:\n    input: "results/figures/{name}.svg"\n'
        '    output: "results/figures/{name}-copy.svg"\n    shell: "cp {input} {output}"\n'
        "rule seed:\n    input: rules.publish.output\n    output: 'seed.txt'\n"
        "    params: seed=config['seed']\n    shell: 'echo {params.seed} > {output}'",
    )
    call(study, "doublings", "run")
    figures = study / "results/figures"
    assert (figures / "pit-copy.svg").read_bytes() == (figures / "pit.svg").read_bytes()
    assert (study / "seed.txt").read_text() == "1\n"


def test_what_a_killed_own_rule_left_is_not_taken_for_its_result(study):
    # On a busy machine a job can be far along before Snakemake notes that it has started.
    extend(
        study,
        "import time, snakemake.executors.local as local\n"
        "if not Path('go').exists():\n"
        "    local.Executor.report_job_submission = lambda *_: time.sleep(60)",
    )
    extend(
        study,
        'rule slow:\n    input: "results/tables/fits.csv"\n    output: "mine.txt"\n'
        '    shell: "echo half > {output}; [ -e go ] && echo whole > {output} || kill -9 $PPID"',
    )
    call(study, "doublings", "run", code=2)
    assert (study / "mine.txt").read_text() == "half\n"
    assert "own rules are due: slow" in call(study, "doublings", "status")
    (study / "go").touch()
    call(study, "doublings", "run")
    assert (study / "mine.txt").read_text() == "whole\n"


def test_every_published_file_is_a_target_and_a_mistyped_one_is_none(study):
    files = [p.relative_to(study) for p in (study / "results").rglob("*.*") if p.suffix != ".md"]
    assert {f"{name}.csv" for name in STUDY_TABLES} <= {file.name for file in files}
    assert "Nothing to be done" in call(study, "snakemake", "-n", *files)
    (study / RAW).write_text(prices(0.7))
    planned = call(study, "snakemake", "-n", *files)
    assert re.search(rf"published_file +{len(files)}\n", planned)
    assert re.search(r"\nfit +1\n", planned)
    assert "No rule to produce" in call(study, "snakemake", "-n", "results/tables/fit.csv", code=1)


def test_a_deleted_report_is_built_as_a_target(study):
    page = (study / "results/report.html").read_bytes()
    (study / "results/report.html").unlink()
    call(study, "snakemake", "--cores", 1, "results/report.html")
    assert (study / "results/report.html").read_bytes() == page


def test_a_rule_that_reads_only_the_config_follows_it_and_gets_numbers_as_numbers(study):
    configure(study, own={"factor": 3})
    code = 'open(output[0], "w").write(str(2 * config["own"]["factor"]))'
    extend(study, f'rule twice:\n    output: "twice.txt"\n    run:\n        {code}')
    extend(
        study, 'rule once:\n    output: "once.txt"\n    shell: "echo x >> count; touch {output}"'
    )
    for more, expected in ((("--config", "own={factor: 7}"), "14"), ((), "6")):
        call(study, "doublings", "run", "--", "twice.txt", "once.txt", *more)
        assert (study / "twice.txt").read_text() == expected
    assert (study / "count").read_text() == "x\n"


def test_an_imported_studys_own_rule_has_all_its_settings(study):
    extend(
        study,
        'rule seeds:\n    output: "own.txt"\n    params: config["seed"], config["title"]\n'
        '    shell: "echo {params} > {output:q}"',
    )
    study.rename(study.with_name("costs"))
    (study.parent / "Snakefile").write_text(
        'module costs:\n    snakefile: "costs/Snakefile"\n    prefix: "costs"\n'
        '    config: {"seed": 5}\nuse rule * from costs as costs_*\n'
    )
    call(study.parent, "snakemake", "--cores", 1, "costs/own.txt")
    assert (study.parent / "costs/own.txt").read_text() == "5 Experience curves\n"


def test_a_missing_figure_or_config_file_is_named(study, doublings):
    extend(study, 'rule own:\n    input: "results/figures/none.svg"\n    output: touch("own.txt")')
    log = doublings(study, "run", "--", "--latency-wait", 0, code=2)
    expect(log.messages, "no-such-figure", at="results/figures/none.svg")
    log = doublings(study, "run", "--", "--configfile", "none.yaml", code=2)
    assert log == f"error: {expect(log.messages, 'no-such-file', at='none.yaml')}\n"
