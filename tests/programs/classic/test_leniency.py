"""A namesake runs what SU runs, but for a typo. Our own programs stay strict."""

import pytest

from tests.support import fails, noise, run

RECORD = noise(offset=[100, 200, 300, 400, 500, 600])


@pytest.mark.parametrize(
    ("loose", "plain", "warnings"),
    [
        ("sugain pbal=3", "sugain pbal=1", 0),
        ("sugain pbal=-1", "sugain pbal=1", 0),
        ("sumute xmute=0,600 tmute=0.5,1 below=1 absolute=1", "sumute xmute=0,600 tmute=0.5,1 mode=1", 0),
        ("sugain tpow=2 agc", "sugain tpow=2", 1),
        ("sugain tpow=2 perc=99 title=Gain anything=1 stray", "sugain tpow=2", 1),
        ("suwind count=3 ntr=5", "suwind count=3", 1),
        ("suwind count=3.7", "suwind count=3", 1),
        ("sufilter f=10,20,100,140", "sufilter f=10,20,100,125", 1),
        ("sufxdecon ntrw=6 fmax=200", "sufxdecon ntrw=6 fmax=125", 1),
    ],
)
def test_a_loose_line_does_what_the_plain_one_does(loose, plain, warnings):
    result = run(f"supy {loose}", RECORD, quiet=False)
    assert result.stdout == run(f"supy {plain}", RECORD).stdout and result.stderr.count("warning") == warnings


def test_a_seed_from_the_clock_differs_from_run_to_run():
    assert len({run("supy suaddnoise seed=from_clock", RECORD).stdout for _ in range(2)}) == 2


@pytest.mark.parametrize(
    ("line", "meant"),
    [("sugain tpwo=2", "tpow"), ("sugain AGC=1", "agc"), ("sufilter amp=1", "amps"), ("supsimage prec=9", "perc")],
)
def test_a_near_miss_is_refused(line, meant):
    fails(f"supy {line}", 2, f"did you mean {meant}=", stdin=RECORD)


@pytest.mark.parametrize("words", ["perc=99", "stray", "keep_mutes=3"])
def test_our_own_programs_refuse_the_same(words):
    fails(f"subandpass f=10,50 {words}", 2, stdin=RECORD)
