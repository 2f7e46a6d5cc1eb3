"""What makes an output stale, and what becomes of the stages' warnings."""

import json
import os
from pathlib import Path

import pytest

from su_py import ParameterError
from su_py.flow.chain import Stage, split_stages
from su_py.flow.messages import Relay
from su_py.flow.recipe import files_read, is_same, named_dependences
from tests.flow.helpers import SHOTS, calls, record
from tests.support import run, shell

SPLIT = "suflow in=line.su out=out.su key=fldr jobs=1"
# It warns of every piece, and fails on the third unless there is a file named go.
FRAIL = """#!/bin/sh
echo "frail: warning: trace 2 is odd" >&2
echo >>calls
[ -e go ] || [ "$(wc -l <calls)" -lt 3 ] || exit 1
exec cat
"""


@pytest.fixture
def interrupted(line):
    Path("frail").write_text(FRAIL)
    Path("frail").chmod(0o755)
    assert shell(f"{SPLIT} run=./frail").status == 1
    Path("go").touch()


def edit(path, change):
    content = json.loads(Path(path).read_text())
    change(content)
    Path(path).write_text(json.dumps(content))


def test_the_warnings_of_resumed_pieces_are_shown_counted_and_recorded(interrupted, tmp_path):
    said = run(f"{SPLIT} run=./frail", quiet=False).stderr.splitlines()
    every = [
        f"frail: warning: trace 2 is odd (in the piece of traces {4 * n + 1} to {4 * n + 4})" for n in range(SHOTS)
    ]
    assert (record(tmp_path / "out.su")["pieces_resumed"], record(tmp_path / "out.su")["messages"]) == (2, every)
    assert said[:3] == [f"suflow: {line}" for line in every[:3]]
    assert len(said) == 4 and said[3].startswith("suflow: frail: warning: and 3 more like: trace 2 is odd")


def test_another_versions_pieces_and_output_are_made_again(interrupted, tmp_path):
    edit(".out.su.pieces/plan.json", lambda plan: plan.update(su_py="0.0.9"))
    run(f"{SPLIT} run=./frail", quiet=False)
    assert record(tmp_path / "out.su")["pieces_resumed"] == 0
    edit("out.su.json", lambda told: told["versions"].update(su_py="0.0.9"))
    before = len(calls(tmp_path))
    run(f"{SPLIT} run=./frail", quiet=False)
    assert len(calls(tmp_path)) == before + SHOTS


def test_a_dependence_can_be_named(line, tmp_path):
    for change, total in (("mkdir lib; echo 1 >lib/a", 1), ("touch lib/a", 1), ("echo 2 >lib/a", 2), (": >lib/b", 3)):
        run(f"{change}; suflow in=line.su out=out.su run=./stage depends=stage,lib")
        assert len(calls(tmp_path)) == total, change
    with pytest.raises(ParameterError, match="depends=lib/c names no"):
        named_dependences(["lib/c"])


@pytest.mark.parametrize(
    ("words", "found"),
    [
        ("sugrm par=outer.par", {"outer.par", "inner.par", "picks.csv"}),
        ("python3 -W ignore job.py log", {"job.py"}),
        ("env A=1 python3 program log", {"program"}),
        ("awk -v n=1 -f program", {"program"}),
        ("sh -c 'sugrm picks=picks.csv | python job.py 2>log'", {"picks.csv", "job.py"}),
        ("tee log", set()),
    ],
)
def test_the_files_that_a_stage_names(tmp_path, monkeypatch, words, found):
    monkeypatch.chdir(tmp_path)
    for name in ("picks.csv", "job.py", "program", "log"):
        Path(name).touch()
    Path("outer.par").write_text("par=inner.par out=log")
    Path("inner.par").write_text("picks=picks.csv par=outer.par")
    name, *arguments = split_stages(words)[0]
    assert set(files_read(Stage(name, tuple(arguments), None if name == "sugrm" else f"/absent/{name}"))) == found


def test_a_file_that_the_releases_recipe_lacks_is_judged_by_its_age(tmp_path):
    stored, picks = str(tmp_path / "record"), str(tmp_path / "picks")
    for path, seconds in ((stored, 2000), (picks, 1000)):
        Path(path).touch()
        os.utime(path, (seconds, seconds))
    new = {"files": {picks: "abc"}, "depends": {}}
    assert is_same({"files": {}}, new, stored)
    assert not is_same({"files": {picks: "def"}}, new, stored)
    assert not is_same({"files": {}, "depends": {}}, new, stored)
    os.utime(picks, (3000, 3000))
    assert not is_same({"files": {}}, new, stored)


def test_the_counts_of_many_files_add_up():
    said = []
    relay = Relay(said.append, ["sulwd"])
    for number in range(1, 6):
        for line in (
            f"warning: fldr={number} is weak",
            f"warning: and 10 more like: fldr={number} is weak",
            f"chose vmin={number}",
        ):
            relay.add(f"sulwd: {line}", f"{number}.su: ")
    relay.add("sulwd: warning: another matter")
    relay.close()
    assert sum("chose" in line for line in said) == 5
    assert [line for line in said if "warning" in line] == [
        *(f"{number}.su: sulwd: warning: fldr={number} is weak" for number in (1, 2, 3)),
        "sulwd: warning: another matter",
        "sulwd: warning: and 52 more like: fldr=1 is weak",
    ]
