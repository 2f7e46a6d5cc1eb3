"""Installed outside the checkout, the programs must run as cron runs them: by absolute path, with no environment."""

import os
import shutil
import subprocess
import sys
import sysconfig
import venv

import pytest

from su_py import programs, read_su
from tests.support import ROOT, shared


def call(*command, **options):
    variables = {name: value for name, value in os.environ.items() if name != "PYTHONPATH"}
    done = subprocess.run([str(word) for word in command], capture_output=True, env=variables, **options)
    assert done.returncode == 0, done.stderr.decode()
    return done


@pytest.mark.parametrize("source", ["wheel", "git"])
def test_an_installed_copy_runs_under_an_empty_environment(tmp_path, source):
    copy, target = tmp_path / "copy", tmp_path / "an env"
    shutil.copytree(ROOT / "su_py", copy / "su_py", ignore=shutil.ignore_patterns("__pycache__"))
    for name in ("setup.cfg", "pyproject.toml", "README.md"):
        shutil.copy(ROOT / name, copy)
    if source == "wheel":
        call(sys.executable, "-m", "pip", "wheel", "--no-deps", "--wheel-dir", tmp_path, copy)
        (wanted,) = tmp_path.glob("su_py-*-py3-none-any.whl")
    else:
        for step in ("init", "add .", "-c user.name=test -c user.email= commit --no-gpg-sign -m copy"):
            call("git", *step.split(), cwd=copy)
        wanted = f"git+{copy.as_uri()}"
    venv.create(target)
    call(sys.executable, "-m", "pip", "--python", target / "bin/python", "install", "--no-deps", wanted)
    shutil.rmtree(copy)
    # The dependencies are borrowed, for speed. A path in a .pth file does not bring our editable install along.
    (packages,) = target.glob("lib/*/site-packages")
    (packages / "borrowed.pth").write_text(sysconfig.get_path("purelib"))

    folder = target / "bin"
    assert {path.name for path in folder.glob("su*")} == set(programs.names()) - set(programs.namesakes())
    chain = '"$0/susyntrace" q=80 | "$0/suexport" | "$0/suimport" | "$0/sutvsw" | tee a.su | "$0/suplot" out=a.png'
    assert call("env", "-i", "/bin/sh", "-c", chain, folder, cwd=tmp_path).stderr == b""
    assert read_su(tmp_path / "a.su").samples.std() == pytest.approx(1, abs=0.2)
    assert (tmp_path / "a.png").stat().st_size > 10000
    flow = call("env", "-i", folder / "suflow", "in=a.su", "out=b.su", "run=suwind count=3 | sutvsw", cwd=tmp_path)
    assert (flow.stderr, len(read_su(tmp_path / "b.su"))) == (b"", 3)


def test_the_checkout_has_an_executable_for_each_of_our_own_programs():
    assert {path.name for path in (ROOT / "bin").iterdir() if not path.is_symlink()} == set(programs.names()) - set(
        programs.namesakes()
    )


def test_installing_takes_no_name_that_su_has():
    taken = set(shared("su-reference/names.txt").read_text().split())
    assert "sugain" in taken and taken & set(programs.names()) <= set(programs.namesakes())
