"""supef, sushape and sufxdecon."""

import numpy as np
import pytest
from scipy.signal import lfilter

from su_py import Traces, fx_deconvolve, predictive_deconvolve, read_su, write_su
from su_py.dsp.wavelets import ricker
from tests.support import fails, noise, run, shared, signal_to_error, su_bytes


@pytest.mark.parametrize("bottom", [0.5, -0.7])
def test_supef_removes_a_water_layer_train(bottom):
    primary = bottom * ricker(0.004 * np.arange(1500) - 0.2, 30)
    with_train = lfilter([1], np.r_[1, np.zeros(49), bottom], primary)
    found = run("supy supef minlag=0.16 maxlag=0.26", Traces.from_samples(with_train, 0.004)).samples[0]
    assert signal_to_error(primary, with_train) < 5
    assert signal_to_error(primary, found) > 35


def test_supef_writes_its_filters(tmp_path):
    decay = Traces.from_samples(lfilter([1], [1, 0, -0.5], np.eye(200)[0]), 0.004)
    filters = run("supy supef minlag=0.008 maxlag=0.012 pnoise=0 wienerout=1 outpar=w", decay, tmp_path).samples
    np.testing.assert_allclose(filters[0], np.r_[1, 0, -0.5, np.zeros(197)], atol=1e-6)
    np.testing.assert_allclose(np.loadtxt(tmp_path / "w"), [0.5, 0, 0], atol=1e-6)


@pytest.mark.parametrize("method", ["linear", "mono", "akima", "spline"])
def test_supef_interpolates_its_settings_along_the_line(method):
    traces = noise(4, 300, cdp=[1, 15, 30, 99])
    options = f"cdp=30,10,20 minlag=0.02,0.004,0.012 maxlag=0.2,0.04,0.12 pnoise=0.3,0.1,0.2 method={method}"
    settings = [(0.004, 0.04, 0.1), (0.008, 0.08, 0.15), (0.02, 0.2, 0.3), (0.02, 0.2, 0.3)]
    results = run(f"supy supef {options}", traces).samples
    for trace, found, (minlag, maxlag, pnoise) in zip(traces.samples, results, settings, strict=True):
        np.testing.assert_allclose(
            found, predictive_deconvolve(trace, 0.004, minlag=minlag, maxlag=maxlag, pnoise=pnoise), atol=1e-5
        )


def test_supef_says_where_its_window_lies():
    result = run("supy supef mincorr=0.5 maxcorr=1.5", noise(), quiet=False)
    assert "0 to 1 s" in result.stderr
    np.testing.assert_allclose(result.samples, predictive_deconvolve(noise().samples, 0.004, design=(0, 1)), atol=1e-5)


def test_sushape_shapes_a_wavelet_from_a_file(tmp_path):
    write_su(tmp_path / "w.su", Traces.from_samples([1, -0.6, 0.2], 0.004))
    spikes = np.eye(100)[20] - 0.5 * np.eye(100)[50]
    recorded = Traces.from_samples(lfilter([1, -0.6, 0.2], 1, spikes), 0.004)
    shaped = run("supy sushape wfile=w.su d=1,2,1 pnoise=0", recorded, tmp_path).samples[0]
    assert signal_to_error(lfilter([1, 2, 1], 1, spikes), shaped) > 100


def test_sushape_shows_its_filter():
    shown = run("supy sushape w=1,-0.5 d=1 nshape=2 pnoise=0 showshaper=1", noise(), quiet=False).stderr
    assert shown == f"{20 / 21:10g} {8 / 21:10g}\n"


@pytest.mark.parametrize("options, by_su", [("", 6.32), ("ntrw=30 twlen=0.5", 10.34)])
def test_sufxdecon_beats_sus_figures(options, by_su):
    found = run(f"supy sufxdecon {options}", shared("truth/noisy.su")).samples
    assert signal_to_error(read_su(shared("truth/noisy.signal.su")).samples, found) > by_su


def test_sufxdecon_streams_what_the_array_function_gives():
    traces = noise(263, 100)
    found = run("supy sufxdecon twlen=0.2 ntrw=7 ntrf=2", traces, SU_PY_BLOCK=17).traces
    np.testing.assert_allclose(
        found.samples, fx_deconvolve(traces.samples, 0.004, twlen=0.2, ntrw=7, ntrf=2), atol=1e-4
    )
    assert found.headers["tracl"].tolist() == list(range(1, 264))


def test_sufxdecon_aligns_traces_that_start_at_different_times():
    starts = np.random.default_rng(0).integers(0, 100, 20) / 1000
    flat = ricker(starts[:, np.newaxis] + 0.004 * np.arange(200) - 0.4, 25)
    assert signal_to_error(flat, run("supy sufxdecon fmin=0", Traces.from_samples(flat, 0.004, starts)).samples) > 35


def test_sufxdecon_on_a_cut_stream_and_a_lone_trace():
    assert len(fails("supy sufxdecon", 1, "cut", stdin=su_bytes(noise(13))[:-9]).samples) == 12
    lone = run("supy sufxdecon", noise(1), quiet=False)
    assert "no neighbours" in lone.stderr and np.array_equal(lone.samples, noise(1).samples)


@pytest.mark.parametrize(
    "command, phrase",
    [
        ("supef maxlag=200", "seconds"),
        ("supef minlag=0", "one sample"),
        ("supef minlag=0.3", "longer maxlag="),
        ("supef maxcorr=3", "past the end"),
        ("supef mincorr=1 maxcorr=0.5", "later"),
        ("supef cdp=1,2,3 maxlag=0.1,0.2", "each value of cdp="),
        ("supef mix=0,0", "mix="),
        ("sushape w=1", "d= or dfile="),
        ("sushape w=1 wfile=w.su d=1", "not both"),
        ("sushape w=0,0 d=1", "all zeros"),
        ("sufxdecon ntrf=10", "below ntrw="),
        ("sufxdecon fmin=50 fmax=40", "fmin="),
    ],
)
def test_mistakes_are_refused(command, phrase):
    fails(f"supy {command}", 2, phrase, stdin=noise())
