"""Completion and man pages, in the shells and the man that use them."""

import shutil

import pytest

from su_py import programs
from tests.support import fails, run


@pytest.fixture(scope="module")
def script(tmp_path_factory):
    path = tmp_path_factory.mktemp("completion") / "script"
    path.write_text(run("supy completion bash").text)
    return path


@pytest.mark.parametrize(
    ("line", "offered"),
    [
        ("sutvsw nf", "nfilt="),
        ("sutvsw f=10,80 shape=", "gauss trapezoid smooth"),
        ("supy sugai", "sugain"),
        ("supy sugain agc=", "0 1"),
        ("supy sugethw key=cdp,offs", "cdp,offset"),
        ("sutvsw <f", ""),
    ],
)
def test_bash_offers(script, line, offered):
    words = f"COMP_LINE='{line}' COMP_POINT={len(line)} COMP_CWORD={line.count(' ')}; read -a COMP_WORDS <<<$COMP_LINE"
    assert run(f"source {script}; {words}; _supy_complete $COMP_WORDS; echo ${{COMPREPLY[@]}}").text.strip() == offered


def test_a_namesake_that_is_not_ours_is_not_completed_and_a_shell_must_be_named(script):
    assert "sutvsw" in script.read_text().splitlines()[-1] and "sugain" not in script.read_text().splitlines()[-1]
    fails("supy completion fish", 2, "bash or zsh")


@pytest.mark.skipif(not shutil.which("zsh"), reason="no zsh")
def test_zsh_takes_its_script(tmp_path):
    said = "source s; _supy_words sutvsw shape; print $_comps[sutvsw] $values"
    found = run(f"supy completion zsh >s; ZDOTDIR=$PWD zsh -fc '{said}'", cwd=tmp_path).text
    assert found == "_supy_complete gauss trapezoid smooth\n"


def test_there_is_a_man_page_for_each_program_and_none_hides_one_of_sus(tmp_path):
    run("supy man pages", cwd=tmp_path)
    names = {path.stem for path in (tmp_path / "pages/man1").iterdir()}
    assert len(names) == len(programs.names()) and "supy-sugain" in names and "sugain" not in names
    assert r"\fBshape=gauss\fR" in (tmp_path / "pages/man1/sutvsw.1").read_text()
    if shutil.which("groff"):
        assert "f=10,80 >white.su" in run("groff -ww -man -Tutf8 pages/man1/*", cwd=tmp_path).text
