"""The manual is current, and what it shows runs. A ```console block needs outside data or another machine."""

import hashlib
import re
import shlex
import sys

import pytest

import su_py
from su_py import programs
from tests.support import ROOT, field_files, run, shared, shell

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
FLOWS = sorted((ROOT / "scripts/examples").glob("*.sh"))


def blocks(page, language):
    return re.findall(rf"^```{language}\n(.*?)^```", page.read_text("utf-8"), re.M | re.S)


def lay_out_field_data(commands, folder):
    """What they name of the files that scripts/fetch-data gets, from the outside test data."""
    for row in field_files():
        path = folder / "field-data" / row["name"]
        if f"field-data/{path.parent.name}/" in commands:
            path.parent.mkdir(parents=True, exist_ok=True)
            if row["in_tests"]:
                path.symlink_to(shared(f"field/{row['in_tests']}"))
            else:
                su_py.read_su(shared("field/safod-vsp.su")).samples[::-1].tofile(path)
            assert hashlib.sha256(path.read_bytes()).hexdigest() == row["sha256"]


def test_the_reference_is_current():
    current = run(f"{shlex.quote(str(ROOT))}/scripts/reference").text == (ROOT / "docs/reference.md").read_text("utf-8")
    assert current, "run scripts/reference >docs/reference.md"


@pytest.mark.parametrize("name", programs.names())
def test_a_programs_help_shows_an_example_that_runs_silently(name, tmp_path):
    example = programs.load(name).example
    assert example.splitlines()[0] in run(f"supy {name} --help" if name != "supy" else "supy --help").text
    if name == "supickedit":  # it would wait for a person
        assert "no window can be opened" in shell(example, cwd=tmp_path, DISPLAY="none", MPLBACKEND="agg").stderr
    elif "in a window" in programs.load(name).summary and programs.load(name).draws:
        assert run(example, cwd=tmp_path, quiet=False).stderr.rstrip().endswith("-Planes.png")
    else:
        run(f"set -e\n{example}", cwd=tmp_path)


@pytest.mark.parametrize("page", [page for page in PAGES if page.stem != "reference"], ids=lambda page: page.stem)
def test_a_pages_commands_run_in_order(page, tmp_path):
    lay_out_field_data("".join(blocks(page, "sh")), tmp_path)
    run("set -e\n" + "\n".join(blocks(page, "sh")), cwd=tmp_path, quiet=False)
    run(f"{shlex.quote(sys.executable)} -", "\n".join(blocks(page, "python")).encode(), tmp_path, PYTHONPATH=ROOT)


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.stem)
def test_links_lead_somewhere_and_pictures_are_small(page):
    for target in re.findall(r"\]\((?!http)([^)#]+)", page.read_text("utf-8")):
        assert (page.parent / target).stat().st_size < (100_000 if target.endswith(".png") else 1_000_000)


def test_the_api_page_names_every_public_name():
    text = (ROOT / "docs/python.md").read_text("utf-8")
    assert [name for name in su_py.__all__ if f"`{name}" not in text or not getattr(su_py, name).__doc__] == []


def test_the_crontab_line_works_as_written(tmp_path):
    (line,) = blocks(ROOT / "docs/cron-and-clusters.md", "crontab")
    installed = tmp_path / "su_py/.venv/bin"
    installed.mkdir(parents=True)
    (installed / "suflow").write_text(f'#!/bin/sh\nexec {shlex.join([sys.executable, str(ROOT / "bin/suflow")])} "$@"')
    (installed / "suflow").chmod(0o755)
    run("mkdir -p survey/incoming; susyntrace ntr=3 | suexport out=survey/incoming/a.sgy", cwd=tmp_path)
    command = shlex.quote(line.split(None, 5)[5])
    assert "%" not in command  # cron would end the command there
    run(f"env -i HOME=$PWD PATH=/usr/bin:/bin /bin/sh -c {command}", cwd=tmp_path)
    assert len(su_py.read_su(tmp_path / "survey/done/a.su")) == 3


@pytest.mark.parametrize("flow", FLOWS, ids=lambda flow: flow.stem)
def test_an_example_flow_draws_its_pictures(flow, tmp_path):
    printed = run(f"bash {shlex.quote(str(flow))}", cwd=tmp_path, PYTHONPATH=ROOT).text
    pictures = list(tmp_path.glob("*.png"))
    assert pictures and all(picture.stat().st_size > 10_000 for picture in pictures)
    if flow.stem == "deconvolution":
        manual = (ROOT / "docs/deconvolution.md").read_text("utf-8")
        noisy = [row for row in printed.splitlines() if "25 dB" in row]
        assert len(noisy) == 4 and all(row in manual for row in noisy)
