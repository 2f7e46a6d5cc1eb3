"""What suscan says of a whole file: the doubts that the methods would raise, and none about a sound one."""

import numpy as np
import pytest

from su_py import Traces
from su_py.surveys import well as wells
from su_py.surveys.heights import surface_heights
from su_py.surveys.spread import points
from su_py.traces import concatenate
from tests.support import run
from tests.surveys.records import DEPTHS, DT, VELOCITY, doubts, interleaved, pulses, shot, well

X = 8.0 * np.arange(1, 25)
ONE = X == 80


def changed(traces, **words):
    traces.set(**words)
    return traces


@pytest.mark.parametrize(
    ("traces", "phrase"),
    [
        (well(gelev=-100 * DEPTHS), "no ground has a velocity"),
        (well(gelev=900 - DEPTHS), "the source has no height"),
        (well(gelev=DEPTHS, selev=1500), "either it holds depths"),
        (well(source=30, sdepth=-30), "above the ground"),
        (well(gx=500_000, gy=4_000_000), "no wave could cross"),
        (shot(X, gx=X, selev=820, gelev=250), "one datum and unit"),
        (shot(X, gx=X, selev=250, gelev=np.where(ONE, -9999, 250)), "height of -9999 m"),
        (shot(X, gx=X, selev=900, gelev=np.where(ONE, 0, 900)), "some geophones have no height"),
        (shot(X, offset=0, sx=5000, gx=np.where(ONE, 0, 5000 + X)), "some geophones have no coordinates"),
    ],
)
def test_a_contradiction_is_named(traces, phrase):
    assert phrase in doubts(traces)


def test_a_wild_height_is_put_on_the_ground_and_makes_no_well():
    headers = shot(X, gx=X, selev=250, gelev=np.where(ONE, -9999, 250 + X / 8)).headers
    with pytest.warns(UserWarning, match="-9999"):
        assert surface_heights(*points(headers))[1] == pytest.approx(250 + X / 8)
    assert not wells.in_well(headers)
    # A gun that drifts between the repeats at a level leaves a well a well.
    assert wells.in_well(interleaved(*(well(offset=50.0 + drift) for drift in range(5))).headers)


def test_depths_in_offset_give_way_to_the_coordinates():
    traces = changed(well(offset=120), offset=DEPTHS, sx=1120, gx=1000)
    with pytest.warns(UserWarning, match="offset holds the depth"):
        assert np.abs(wells.read_levels(traces).offsets) == pytest.approx(120)


def test_a_level_at_the_wrong_depth_is_named():
    traces = well(gelev=-np.where(DEPTHS == 200, 2000, DEPTHS), unscale=DEPTHS / VELOCITY)
    assert "the first break at 2000 m" in run("suvspvel", traces, quiet=False).stderr


def hilly_stack():
    ground = np.rint(300 + 30 * np.sin(X / 40))
    samples = pulses(0.1 + 2 * (ground - 200) / 2000)
    return Traces.from_samples(samples, DT, fldr=1 + np.arange(24), cdp=X, sx=X, gx=X, selev=ground, gelev=ground)


@pytest.mark.parametrize(
    "traces",
    [
        concatenate([well(offset=at, fldr=at, sx=1000 + at, gx=1000) for at in (100, 400, 700)]),  # a walkaway
        well(offset=DEPTHS - 140, gx=DEPTHS - 140),  # a hole at 45 degrees
        hilly_stack(),
        shot(X, fldr=0, offset=0, cdp=X, gx=500_000 + X),  # a stack with only its midpoints
        shot(X, gx=X, selev=100, gelev=100 + 0.5 * X),
        shot(X, gx=X, selev=-6, gelev=-200),
    ],
)
def test_a_sound_but_unusual_record_raises_no_doubt(traces):
    assert doubts(traces) == ""


def test_gain_makes_no_backward_cable():
    gained = run("susynvsp | supy sugain tpow=2 pbal=1").traces
    assert doubts(gained) == ""
    assert "laid backward" in doubts(gained.with_samples(run("susynvsp").samples[::-1].copy()))


def test_a_long_line_has_its_one_bad_record_found():
    record = shot(X, sx=0, gx=X)
    line = concatenate([changed(record.with_samples(record.samples), fldr=number) for number in range(1, 31)])
    assert doubts(line) == ""
    line.samples[24 * 20 + 12 : 24 * 21] = record.samples[:11:-1]
    line.headers["gx"][24 * 25 + 3] += 50
    said = doubts(Traces(line.headers, line.samples))
    assert "traces 493-504 first" in said and "offset is 32 m where the coordinates give 82 m" in said
