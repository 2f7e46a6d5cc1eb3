"""A time break or a sweep passes unchanged, and the geophones come out as if it were not there."""

import json

import numpy as np
import pytest

from su_py import Traces
from su_py.flow.census import take_census
from su_py.traces import concatenate
from tests.support import fails, run, shell, su_bytes
from tests.surveys.records import DT, shot, well

SHOT = shot(10.0 * np.arange(1, 13), sx=100, gx=100 + 10 * np.arange(1, 13))


def with_auxiliaries(traces):
    """Loud ones with empty positions, at the start, in the middle and at the end."""
    samples = 1e4 * np.random.default_rng(1).standard_normal((4, traces.ns))
    extra = Traces.from_samples(samples, traces.dt, fldr=traces.headers["fldr"][0], trid=[4, 6, 20, 5])
    return concatenate([extra[:2], traces[:5], extra[2:3], traces[5:], extra[3:]]), extra


def parts(traces):
    auxiliary = traces.headers["trid"] > 2
    return traces[~auxiliary], traces[auxiliary]


@pytest.mark.parametrize(
    ("command", "record"),
    [
        ("sutvsw | sulevel | subandpass f=10,60 | suspecdecon | sudecon w=2,1 | sumedfilt", SHOT),
        ("sulwd niter=3 nreweight=1 key=fldr,sx | sufirstbreak | supy sufxdecon", SHOT),
        ("sudecon w=2,1 wx=3,1 method=exact | sugeometry sx=0 gx=3 dgx=3 firstchannel=1", SHOT),
        ("suvspsep | suvspalign to=twt | suvspalign to=record", well()),
    ],
)
def test_they_keep_their_places_and_change_nothing(command, record):
    mixed, extra = with_auxiliaries(record)
    result = run(command, mixed, SU_PY_BLOCK=3).traces
    assert result.headers["trid"].tolist() == mixed.headers["trid"].tolist()
    assert [su_bytes(part) for part in parts(result)] == [run(command, record).stdout, su_bytes(extra)]


def test_they_pass_once_through_both_fields_and_stay_out_of_the_corridor_stack():
    (mixed, extra), chain = with_auxiliaries(well()), "suvspsep field=both | suvspdecon"
    result = run(chain, mixed).traces
    assert [su_bytes(part) for part in parts(result)] == [run(chain, well()).stdout, su_bytes(extra)]
    assert run("sucorridor", result).stdout == run("sucorridor", parts(result)[0]).stdout


@pytest.mark.parametrize(
    ("maker", "command"),
    [
        ("susynvsp ntr=12", "suvspvel"),
        ("susynrefrac ntr=24 dx=10", "sugrm"),
        ("susynrefrac ntr=12", "sufirstbreak table=p.sgt >/dev/null; cat p.sgt"),
    ],
)
def test_they_take_no_part_in_a_table(maker, command, tmp_path):
    record = run(maker).traces
    assert run(command, with_auxiliaries(record)[0], tmp_path).text == run(command, record, tmp_path).text


def test_suscan_counts_them_and_measures_without_them():
    mixed, plain = (json.loads(run("suscan json=1", each).text) for each in (with_auxiliaries(SHOT)[0], SHOT))
    assert mixed["auxiliary"] == {"count": 4, "first": [1, 2, 8, 16]}
    assert all(mixed[key] == plain[key] for key in ("amplitude", "rms", "band", "geometry", "doubts"))


def test_a_message_counts_them_among_the_traces(tmp_path):
    (tmp_path / "p.csv").write_text("tracf,time\n" + "".join(f"{n},0.1\n" for n in range(1, 13) if n != 7))
    assert "not list trace 10 " in run("sufirstbreak picks=p.csv", with_auxiliaries(SHOT)[0], tmp_path, False).stderr


def test_a_stream_of_nothing_else_is_named():
    sweeps = Traces.from_samples(SHOT.samples, DT, trid=6)
    result = shell("subandpass f=10,60", sweeps)
    assert result.stdout == su_bytes(sweeps) and "every trace is an auxiliary channel (trid=6)" in result.stderr
    fails("suvspvel", 1, "auxiliary", "sushw", stdin=sweeps)


def test_a_namesake_gives_sus_numbers_and_says_so():
    mixed = with_auxiliaries(SHOT)[0]
    result = shell("supy sugain scale=2", mixed)
    assert np.array_equal(result.samples, 2 * mixed.samples) and "auxiliary channels (trid=4,5,6,20)" in result.stderr


@pytest.mark.parametrize("block", ["1", "5", "100"])
def test_a_split_run_is_cut_between_shots_wherever_they_stand(block, tmp_path, monkeypatch):
    monkeypatch.setenv("SU_PY_BLOCK", block)
    fldr, trid = np.array(
        [(0, 4), (1, 1), (0, 6), (1, 1), (1, 5), (2, 4), (2, 6), (2, 1), (2, 1), (0, 4), (3, 1), (9, 5), (3, 1), (0, 4)]
    ).T
    traces = Traces.from_samples(np.ones((len(fldr), 40)), DT, fldr=fldr, trid=trid)
    (tmp_path / "in.su").write_bytes(su_bytes(traces))
    census = take_census(str(tmp_path / "in.su"), lambda: None, "fldr", 1)
    assert (census.cuts, census.first_key, census.last_key) == ([0, 5 * 400, 10 * 400], 1, 3)


def test_unnumbered_ones_make_no_gathers_and_may_have_their_own_interval():
    mixed = with_auxiliaries(SHOT)[0]
    auxiliary = mixed.headers["trid"] > 2
    mixed.set(fldr=np.where(auxiliary, 0, 1), dt=np.where(auxiliary, 500, 2000))
    assert json.loads(run("suscan json=1", mixed).text)["gathers"]["fldr"]["count"] == 1
    assert su_bytes(parts(run("sumedfilt | sulevel", mixed).traces)[1]) == su_bytes(mixed[auxiliary])
