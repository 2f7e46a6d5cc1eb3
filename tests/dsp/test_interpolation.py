import numpy as np
import pytest

from su_py.dsp.interpolation import locate, read_at


def read_ahead(traces, shifts):
    return read_at(traces, *locate(shifts))


@pytest.mark.parametrize("of_nyquist, error", [(0, 1e-4), (0.2, 1e-3), (0.6, 1e-2)])
def test_a_sinusoid_is_read_between_its_samples(of_nyquist, error):
    place = np.arange(500)
    shifts = np.random.default_rng(0).uniform(-5, 5, (2, 500)).astype(np.float32)
    traces = np.tile(np.cos(np.pi * of_nyquist * place, dtype=np.float32), (2, 1))
    assert np.abs(read_ahead(traces, shifts) - np.cos(np.pi * of_nyquist * (place + shifts)))[:, 12:-12].max() < error


def test_whole_shifts_are_exact_and_nothing_comes_from_the_next_trace():
    traces = np.arange(1, 13, dtype=np.float32).reshape(3, 4)
    shifts = np.repeat(np.float32([[2], [-1], [-40.5]]), 4, axis=1)
    assert read_ahead(traces, shifts).tolist() == [[3, 4, 0, 0], [0, 5, 6, 7], [0, 0, 0, 0]]
    assert not read_ahead(traces, np.full((3, 4), 1e9, np.float32)).any()
