import numpy as np
import pytest

from su_py import DataWarning
from su_py.surveys.spread import offsets
from su_py.traces import geometry
from tests.support import noise


def test_scalars_are_honoured_trace_by_trace():
    headers = noise(4, gx=250, scalco=[0, 1, -100, 10]).headers
    assert geometry.scaled(headers, "gx").tolist() == [250, 250, 2.5, 2500]


def test_setting_one_position_keeps_the_meaning_of_the_others():
    headers = noise(1, sx=12, scalco=10).headers
    geometry.set_scaled(headers, gx=0.125)
    assert (geometry.scaled(headers, "sx")[0], geometry.scaled(headers, "gx")[0]) == (120, 0.125)


def test_offsets_take_their_fractions_from_the_coordinates():
    headers = noise(3, sx=100, gx=[-50, 250, 475], scalco=-100, offset=[-2, 2, 4]).headers
    assert np.allclose(offsets(headers), [-1.5, 1.5, 3.75])


def test_junk_scalco_warns_where_used_and_offset_is_preferred():
    headers = noise(2, gx=[1, 2], scalco=32, offset=[30, 60]).headers
    assert offsets(headers).tolist() == [30, 60]
    with pytest.warns(DataWarning, match="scalco=32"):
        geometry.scaled(headers, "gx")
