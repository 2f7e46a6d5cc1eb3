import re

import numpy as np
import pytest

from su_py import read_su, whiten
from su_py.arrays import rms
from tests.support import fails, noise, run, shared


def spread(samples, dt, times, band):
    """Highest minus lowest mean power in dB, over four Blackman windows and 10 Hz bands."""
    edges = np.rint(np.linspace(*times, 5) / dt).astype(int)
    freqs, levels = np.fft.rfftfreq(4096, dt), []
    for start, end in zip(edges, edges[1:], strict=False):
        power = np.mean(np.abs(np.fft.rfft(samples[:, start:end] * np.blackman(end - start), 4096)) ** 2, axis=0)
        levels += [power[(freqs >= low) & (freqs < low + 10)].mean() for low in range(*band, 10)]
    return 10 * np.log10(max(levels) / min(levels))


def in_band(samples, dt, low, high):
    freqs = np.fft.rfftfreq(4096, dt)
    return np.fft.irfft(np.fft.rfft(samples, 4096) * ((freqs >= low) & (freqs <= high)))[:, : samples.shape[1]]


def correlation(one, other):
    return np.corrcoef(one.ravel(), other.ravel())[0, 1]


@pytest.fixture(scope="module")
def absorbed():
    return run("susyntrace q=80 f=45 ntr=96 fraction=0.3 seed=5").traces


def test_absorbed_truth():
    before, answer = read_su(shared("truth/absorbed.su")), read_su(shared("truth/absorbed.reflectivity.su"))
    white = run("sutvsw f=10,100", before).samples
    assert spread(before.samples, before.dt, (0.2, 1.8), (15, 95)) == pytest.approx(51.9, abs=1)
    assert spread(white, before.dt, (0.2, 1.8), (15, 95)) <= 4
    assert correlation(white, in_band(answer.samples, before.dt, 10, 100)) >= 0.95


def test_the_alaska_line(tmp_path):
    chain = f"suimport {shared('field/alaska-31-81.sgy')} | sutvsw f=8,65 | tee white.su | suexport out=white.sgy"
    white = run(f"{chain} && suimport white.sgy", cwd=tmp_path).samples
    assert np.array_equal(white, read_su(tmp_path / "white.su").samples)
    assert spread(white, 0.004, (0.5, 4.5), (10, 60)) <= 6


@pytest.mark.parametrize("shape", ["gauss", "trapezoid", "smooth"])
@pytest.mark.parametrize("gain", ["envelope", "agc"])
def test_every_shape_and_gain_whitens(absorbed, shape, gain):
    white = whiten(absorbed.samples, 0.002, f=(10, 100), shape=shape, gain=gain)
    assert spread(absorbed.samples, 0.002, (0.2, 1.8), (15, 95)) > 40
    assert spread(white, 0.002, (0.2, 1.8), (15, 95)) < 8
    assert rms(white).mean() == pytest.approx(1, abs=0.15)


def test_time_gain_changes_amplitude_alone():
    samples = in_band(noise(4, 1000).samples, 0.004, 25, 55) * np.hanning(1000)
    gained = whiten(samples, 0.004, f=(10, 80), gain="time", alpha=1, start=0.5)
    assert np.allclose(gained, samples * (0.5 + 0.004 * np.arange(1000)), atol=0.01)


def test_nothing_outside_the_band_is_boosted():
    white = whiten(noise(8, 1000).samples, 0.004, f=(20, 60))
    assert rms(in_band(white * np.hanning(1000), 0.004, 75, 125)).max() < 1e-3


@pytest.mark.parametrize("scale", [1e-12, 1e-30, 1e25])
@pytest.mark.parametrize("level", ["flat", "rms", "input"])
def test_scaling_the_input_changes_nothing_but_scale(absorbed, scale, level):
    samples = absorbed.samples[:8]
    plain, scaled = (whiten(samples * np.float32(factor), 0.002, level=level) for factor in (1, scale))
    assert np.allclose(scaled / (1 if level == "flat" else scale), plain, atol=2e-3 * np.abs(plain).max())


def test_the_inputs_level_can_be_kept(absorbed):
    assert np.allclose(rms(run("sutvsw f=10,80 level=rms", absorbed).samples), rms(absorbed.samples), rtol=1e-4)
    kept = run("sutvsw f=10,80 level=input", absorbed).samples
    for window in (slice(100, 300), slice(700, 900)):
        assert kept[:, window].std() == pytest.approx(absorbed.samples[:, window].std(), rel=0.15)


def test_the_band_is_chosen_from_the_data_and_reported():
    traces = run("susyntrace type=ormsby f=15,20,60,70 snr=25 fraction=0.5").traces
    result = run("sutvsw verbose=1", traces, quiet=False)
    chosen = result.stderr.splitlines()[0].removeprefix("sutvsw: ")
    low, high = map(float, re.match(r"f=(\S+),(\S+)", chosen).groups())
    assert 10 <= low <= 20 and 60 <= high <= 75
    assert run(f"sutvsw {chosen}", traces).stdout == result.stdout


def test_dead_traces_and_mutes_stay_zero():
    traces = noise()
    traces.samples[0] = traces.samples[1, :120] = 0
    assert np.array_equal(run("sutvsw f=10,80", traces).samples == 0, traces.samples == 0)
    traces.samples[:] = 0
    fails("sutvsw", 1, "give f=", stdin=traces)
