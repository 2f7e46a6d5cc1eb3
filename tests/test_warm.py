"""A warm start must not change what a test sees."""

import pytest

from tests.support import ROOT, environment, shell

COMMANDS = {
    "pipes": "susyntrace ntr=3 | supy suop2 /dev/stdin <(susyntrace ntr=3 seed=2) op=sum",
    "refusal": "sutvsw f=-1 </dev/null",
    "bad data": "echo text | sutvsw",
    "broken pipe": "susyntrace ntr=900 | head -c 9",
    "variable": "SU_PY_ENDIAN=little susyntrace ntr=1",
    "umask": "umask 077; susyntrace ntr=1 | suexport out=a.sgy; ls -l a.sgy | cut -c-10; rm a.sgy",
    "limit": "ulimit -f 1; susyntrace >a.su",
    "picture": "susyntrace ntr=2 nt=50 | suplot out=a.png dpi=20; cat a.png; rm a.png",
    "setting": "susyntrace ntr=2 nt=50 | MPLBACKEND=none suplot out=a.png dpi=20",
}


@pytest.mark.parametrize("command", COMMANDS.values(), ids=COMMANDS)
def test_a_warm_run_ends_as_a_cold_one(command, tmp_path):
    warm, cold = shell(command, cwd=tmp_path), shell(command, cwd=tmp_path, PATH=environment()["PATH"])
    assert vars(warm) == vars(cold)


def test_these_tests_start_warm(pytestconfig):
    assert (shell("command -v sutvsw").text == f"{ROOT}/bin/sutvsw\n") == pytestconfig.getoption("cold")


def test_a_test_can_ask_for_the_real_executables(cold):
    assert shell("command -v sutvsw").text == f"{ROOT}/bin/sutvsw\n"
