import numpy as np
import pytest
from numpy.lib.stride_tricks import sliding_window_view

from su_py import ParameterError, Traces, median_filter
from su_py.dsp.median import running_median, window_for_wavelength
from tests.support import run


def along_time(values, nmed, **options):
    return median_filter(values, nmed=nmed, axis="time", **options).tolist()


def test_a_run_of_n_needs_a_window_of_2n_plus_1_to_vanish():
    values = [2] * 8 + [7] * 5 + [2] * 8
    assert along_time(values, 9) == values
    assert along_time(values, 11) == [2] * 21


def test_a_triangle_is_clipped_and_then_flattened():
    values = [1] * 9 + [2, 5, 8, 11, 8, 5, 2] + [1] * 9
    assert along_time(values, 5) == [1] * 9 + [2, 5, 8, 8, 8, 5, 2] + [1] * 9
    assert along_time(values, 15) == [1] * 25


def test_spikes_go_and_steps_stay():
    step = [1] * 10 + [4] * 10
    assert along_time([1, 1, 1, 90, *step[4:]], 5) == step


def test_a_median_is_not_linear():
    one, other = np.array([1, 1, 2, 1, 1, 1]), np.array([1, 1, 1, 2, 1, 1])
    assert along_time(one, 3) == along_time(other, 3) == [1] * 6
    assert along_time(one + other, 3) == [2, 2, 3, 3, 2, 2]


@pytest.mark.parametrize("window", [*range(1, 18), 31, 40])
def test_the_network_agrees_with_sorting_and_an_even_window_takes_the_mean(window):
    values = np.random.default_rng(window).integers(-20, 20, (45, 30)).astype(np.float32)
    padded = np.pad(values, ((window // 2, (window - 1) // 2), (0, 0)), "edge")
    expected = np.median(sliding_window_view(padded, window, axis=0), axis=-1)
    assert np.array_equal(running_median(values, window, "repeat"), expected)
    inward = running_median(values, window)
    assert np.array_equal(inward[[0, -1]], np.median([values[:window], values[-window:]], axis=1))


def test_a_root_is_what_repeating_reaches():
    values = repeated = np.random.default_rng(1).standard_normal((60, 20))
    for _ in range(60):
        repeated = running_median(repeated, 5)
    assert np.array_equal(running_median(values, 5, root=True), repeated)
    assert not np.array_equal(running_median(values, 5), repeated)
    with pytest.raises(ParameterError, match="odd"):
        running_median(values, 4, root=True)


def test_the_papers_rule_for_the_window():
    assert [window_for_wavelength(length, 35) for length in (140, 210, 315)] == [5, 9, 15]


def test_sumedfilt_keeps_to_its_gather_and_skips_dead_traces():
    heights = np.array([1, 1, 50, 0, 0, 0, 1, 1, 3, 3, 3])
    traces = Traces.from_samples(np.outer(heights, np.ones(20)), 0.004, fldr=[1] * 8 + [2] * 3)
    assert run("sumedfilt", traces).samples[:, 0].tolist() == [1, 1, 1, 0, 0, 0, 1, 1, 3, 3, 3]
    assert run("sumedfilt output=residual", traces).samples[:, 0].tolist() == [0, 0, 49] + [0] * 8


def test_sumedfilt_compares_equal_times_not_equal_samples():
    starts = 0.008 * np.arange(7)
    pulses = np.exp(-(((starts[:, np.newaxis] + 0.004 * np.arange(80) - 0.2) / 0.01) ** 2))
    assert np.allclose(run("sumedfilt", Traces.from_samples(pulses, 0.004, starts)).samples, pulses, atol=1e-6)


def test_sumedfilt_takes_dt_where_the_headers_have_none():
    starts = 0.008 * np.arange(7)
    pulses = np.exp(-(((starts[:, np.newaxis] + 0.004 * np.arange(80) - 0.2) / 0.01) ** 2))
    traces = Traces.from_samples(pulses, 0.004, starts)
    traces.set(dt=0)
    assert np.allclose(run("sumedfilt dt=0.004", traces).samples, pulses, atol=1e-6)
