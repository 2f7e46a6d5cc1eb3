import numpy as np
import pytest

from su_py import Traces
from su_py.dsp.wavelets import ricker
from tests.support import fails, run, signal_to_error, su_folders

FAN = "slopes=-6e-4,-3e-4,3e-4,6e-4 amps=0,1,1,0"


def plane(slope):
    x = 10.0 * np.arange(120)[:, np.newaxis]
    return ricker(0.004 * np.arange(500) - 1 - slope * (x - 600), 15) * np.hanning(120)[:, np.newaxis]


def test_a_fan_keeps_the_flat_wave_and_removes_the_steep_one():
    traces = Traces.from_samples(plane(1e-4) + plane(1e-3), 0.004, d2=10)
    assert signal_to_error(plane(1e-4), run(f"supy sudipfilt {FAN}", traces).samples) > 30


def test_a_positive_slope_is_later_on_later_traces():
    traces = Traces.from_samples(plane(-8e-4) + plane(8e-4), 0.004)
    assert signal_to_error(plane(8e-4), run("supy sudipfilt dx=10 slopes=-1e-4,1e-4 amps=0,1", traces).samples) > 30


def test_the_spacing_is_never_guessed():
    fails(f"supy sudipfilt {FAN}", 1, "give dx=", stdin=Traces.from_samples(plane(0), 0.004))


@pytest.mark.parametrize("words", [f"dx=10 {FAN}", "dt=1 dx=1 slopes=0,1,2,3 amps=0,1,1,0 bias=1.5"])
def test_beside_su(words):
    for folder in su_folders():
        data = run(f"{folder}/suplane ntr=37 nt=150").stdout
        theirs, ours = (run(f"{call}sudipfilt {words}", data).samples for call in (f"{folder}/", "supy "))
        assert signal_to_error(theirs, ours) > 60
