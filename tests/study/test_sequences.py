"""Two people do random things to two clones of a study, with the real git, DVC and Snakemake."""

import json
import os
import random
import shutil
import subprocess
from collections import Counter
from dataclasses import dataclass, field
from pathlib import Path

import pytest

from doublings.study.vintage_bytes import VintageStore
from support.messages import expect, of_kind
from support.studies import call, configure, git, table
from support.teams import clone, commit, edit_sources, entries, interrupted, publish, sha

ROUNDS = int(os.environ.get("DOUBLINGS_SEQUENCE_ROUNDS", "1"))
"""A round has every kind of step, in a random order."""
SEED = int(os.environ.get("DOUBLINGS_SEQUENCE_SEED", "1"))
STEPS = (
    *("add", "add", "rename", "commit", "pull", "pull"),
    *("checkout", "gc", "interrupt", "restore", "release"),
)
LEAN = {
    "fit": {"methods": ["loglog"]},
    "forecast": {"models": []},
    "hindcast": {"models": ["wright"]},
    "report": {"most": 0},
}


@dataclass(frozen=True)
class Edition:
    technology: str
    rate: float

    @property
    def text(self):
        rows = (f"{self.technology},{2000 + i},{(1 - self.rate) ** i},{2**i}\n" for i in range(4))
        return "technology,year,cost,cumulative_production\n" + "".join(rows)


@dataclass
class Person:
    study: Path
    known: set[str] = field(default_factory=set)
    """The hashes of the vintages on this clone's main branch."""
    added: set[str] = field(default_factory=set)
    """The hashes of the vintages that this person took."""
    away: bool = False
    """Whether an older commit is checked out."""


class Team:
    """Does each step, and keeps its own account of what must then be true."""

    def __init__(self, folder, doublings):
        self.folder, self.doublings, self.draw = folder, doublings, random.Random(SEED)
        self.editions, self.in_git, self.in_store, self.tally = {}, set(), set(), Counter()
        doublings(folder, "init", "first", "--template", "empty")
        configure(folder / "first", **LEAN)
        first = Person(folder / "first")
        self.add(first)
        publish(first.study)
        self.in_git, self.in_store = set(first.known), set(first.known)
        self.people = [first, Person(clone(first.study, "second"), set(first.known))]

    def series(self, person):
        found = entries(person.study).items()
        return {name: entry["sha256"] for name, entry in found if "kind" not in entry}

    def can_have(self, person, hashes):
        return set(hashes) <= person.added | self.in_store

    def _adding(self, person):
        name, last = self.draw.choice("pq"), self.series(person)
        number = len(self.editions) + 1
        technology = self.editions[last[name]].technology if name in last else f"made-{number}"
        edition = Edition(technology, 0.1 + number / 1000)
        self.editions[sha(edition.text)] = edition
        (self.folder / "new.csv").write_text(edition.text)
        return ["add", "../new.csv", "--id", name, "--currency", "none"], sha(edition.text)

    def add(self, person):
        command, new = self._adding(person)
        self.doublings(person.study, *command)
        assert self.series(person)[command[3]] == new
        person.known.add(new)
        person.added.add(new)

    def interrupt(self, person):
        command, new = self._adding(person)
        person.study.with_suffix(".tally").unlink(missing_ok=True)
        self.tally["killed"] += bool(
            interrupted(person.study, command, "kill", self.draw.randint(1, 45))[0]
        )
        note = f"# Typed after edition {len(self.editions)}.\n"
        edit_sources(person.study, "\nsources:\n", f"\n{note}sources:\n")
        if new in self.doublings(person.study, "log", "--json"):
            person.known.add(new)
            person.added.add(new)
        assert note in (person.study / "config/sources.yaml").read_text()

    def rename(self, person):
        old = self.draw.choice(sorted(self.series(person)))
        edit_sources(person.study, f"\n  {old}:\n", f"\n  renamed-{self.tally['steps']}:\n")

    def commit(self, person):
        """And push, sometimes forgetting DVC."""
        commit(person.study)
        if self.draw.random() < 0.7:
            self._push_data(person)
        if git(person.study, "ls-remote", "origin", "main")[:40] not in git(
            person.study, "rev-list", "HEAD"
        ):
            self.pull(person)
        git(person.study, "push", "--follow-tags")
        self.in_git |= person.known

    def _push_data(self, person):
        self.doublings(person.study, "status")
        call(person.study, "dvc", "push")
        self.in_store |= person.added

    def pull(self, person):
        commit(person.study)
        try:
            git(person.study, "pull", "--no-rebase", "--no-edit")
        except subprocess.CalledProcessError:
            conflicts = git(person.study, "diff", "--name-only", "--diff-filter=U").split()
            assert conflicts
            assert not [name for name in conflicts if "/files/" in name or "gitignore" in name]
            if "config/sources.yaml" in conflicts:
                log = self.doublings(person.study, "run", code=2)
                expect(log.messages, "merge-conflict", at="config/sources.yaml")
            for name in conflicts:
                git(person.study, "checkout", self.draw.choice(["--ours", "--theirs"]), name)
            commit(person.study)
            self.tally["conflicts"] += 1
        person.known |= self.in_git

    def checkout(self, person):
        commit(person.study)
        git(
            person.study,
            "checkout",
            self.draw.choice(git(person.study, "rev-list", "main").split()),
        )
        person.away = True

    def gc(self, person):
        call(person.study, "dvc", "gc", "--workspace", "--force")

    def _listed(self, study):
        rows = json.loads(self.doublings(study, "log", "--json"))
        return {row["sha256"]: row for row in rows if row["sha256"] in self.editions}

    def _restore(self, study, row, code=0):
        number, start = row["vintage"], row["sha256"][:12]
        self.doublings(
            study, "restore", row["source"], "--vintage", number, "--sha256", start, code=code
        )

    def restore(self, person):
        rows = [
            r for r in self._listed(person.study).values() if r["source"] in self.series(person)
        ]
        row = self.draw.choice(rows)
        possible = self.can_have(person, [row["sha256"]])
        self._restore(person.study, row, code=0 if possible else 2)
        assert not possible or self.series(person)[row["source"]] == row["sha256"]

    def release(self, person):
        before = self.series(person)
        if self.can_have(person, before.values()):
            self.doublings(person.study, "run")
            self.doublings(person.study, "release", f"v{self.tally['steps']}")
        assert self.series(person) == before

    def check(self, person):
        """Often in a copy, so that the next step finds the clone as this one left it."""
        study, named = person.study, self.series(person).values()
        if self.draw.random() < 0.6:
            shutil.rmtree(self.folder / "copy", ignore_errors=True)
            study = Path(shutil.copytree(study, self.folder / "copy"))
        if self.can_have(person, named):
            assert not of_kind(self.doublings(study, "run").messages, "edited-locally")
            built = dict(table(study, "fits")[["technology", "learning_rate"]].to_numpy())
            expected = {
                self.editions[digest].technology: self.editions[digest].rate for digest in named
            }
            assert built == pytest.approx(expected)
        else:
            expect(self.doublings(study, "run", code=2).messages, "vintage-unavailable")
            self.tally["refusals"] += 1
        assert person.away or set(self._listed(study)) == person.known
        due = person.added if person.away else person.known & (person.added | self.in_store)
        found, _ = VintageStore(study).get({f"data/raw/{digest}": digest for digest in due})
        assert {content.decode() for content in found.values()} == {
            self.editions[digest].text for digest in due
        }

    def come_back(self, person):
        if person.away:
            git(person.study, "checkout", "main")
            person.away = False

    def play(self, step):
        person = self.draw.choice(self.people)
        if step != "gc":
            self.come_back(person)
        self.tally["steps"] += 1
        with (self.folder / "steps.log").open("a") as log:
            print(self.tally["steps"], person.study.name, step, file=log)
        getattr(self, step)(person)
        self.check(person)

    def restore_all_in_a_new_clone(self):
        for person in self.people:
            self.come_back(person)
            self.commit(person)
            self._push_data(person)
        study = clone(self.people[0].study, "third")
        listed = self._listed(study)
        assert set(listed) == self.people[0].added | self.people[1].added
        for digest in listed:
            row = self._listed(study)[digest]
            self._restore(study, row)
            file = study / entries(study)[row["source"]]["file"]
            assert file.read_text() == self.editions[digest].text
        self.tally["vintages"] = len(listed)


@pytest.mark.slow
def test_results_follow_the_config_and_no_vintage_is_lost(tmp_path, doublings):
    team = Team(tmp_path, doublings)
    for _ in range(ROUNDS):
        for step in team.draw.sample(STEPS, len(STEPS)):
            team.play(step)
    team.restore_all_in_a_new_clone()
    (tmp_path / "tally.json").write_text(json.dumps(team.tally))
