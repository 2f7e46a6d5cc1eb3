import numpy as np
import pytest

from su_py.dsp.wavelets import ricker
from su_py.methods.moveout import Moveout, Stretch, VelocityField
from tests.support import signal_to_error

DT = 0.004
OFFSETS = np.arange(-600, 1300, 100)


def nmo(samples, offsets, vnmo, tnmo=(0,), smute=1.5, lmute=25, sscale=True, invert=False, start=0.0):
    traces, zeros = np.float32(samples), np.zeros(len(samples))
    moveout = Moveout(
        VelocityField(traces.shape[1], DT, [0], [tnmo], [vnmo]),
        Stretch(smute=smute, lmute=lmute, sscale=sscale, invert=invert),
    )
    return moveout(traces, zeros + offsets, zeros, zeros + start)


def hyperbola(start=0.0):
    times = np.reshape(start, (-1, 1)) + DT * np.arange(500)
    return ricker(times - np.hypot(1, OFFSETS / 2000)[:, np.newaxis], 20)


@pytest.mark.parametrize("start", [0.0, -0.2, 0.04 * np.arange(len(OFFSETS))])
def test_a_hyperbola_flattens_whenever_the_traces_start(start):
    flat = nmo(hyperbola(start), OFFSETS, tnmo=[0, 2], vnmo=[1500, 2500], sscale=False, start=start)
    np.testing.assert_allclose(start + DT * flat.argmax(axis=1), 1, atol=1e-9)
    np.testing.assert_allclose(flat.max(axis=1), 1, atol=0.002)


def test_the_inverse_puts_it_back():
    flat = nmo(hyperbola(), OFFSETS, vnmo=[2000])
    assert signal_to_error(hyperbola(), nmo(flat, OFFSETS, vnmo=[2000], invert=True)) > 45


def test_the_mute_and_the_scale_follow_the_stretch():
    zero_offset = DT * (np.arange(400) - 0.5)
    squeeze = zero_offset / np.hypot(zero_offset, 0.5)
    found = nmo(np.ones((1, 500)), 1000, [2000], smute=1.25, lmute=0)[0, :400]
    np.testing.assert_allclose(found, np.where(squeeze >= 0.8, squeeze, 0), atol=1e-3)


def test_slowness_squared_is_linear_between_cdps_and_held_beyond():
    field = VelocityField(1, DT, [20, 10], [[0], [0]], [[2000], [1000]])
    found = field.slowness_squared(np.array([0, 15, 99]), np.zeros(3))[:, 0]
    np.testing.assert_allclose(found, [1e-6, 0.625e-6, 0.25e-6], rtol=1e-6)
