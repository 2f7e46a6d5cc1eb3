import io

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from su_py import DataError, read_su
from tests.formats.reading import damaged, read_or_refused
from tests.support import noise, su_bytes

ORDERS = st.sampled_from(["big", "little"])
FILES = st.builds(lambda ns, order: su_bytes(noise(4, ns), order), st.sampled_from([1, 20, 257]), ORDERS)
NS_AND_DT = [start + byte for start in (0, 244, 320, 640, 1268) for byte in (114, 115, 116)]


@given(damaged(FILES, NS_AND_DT) | st.binary(max_size=1000), st.none() | ORDERS, st.booleans())
def test_any_bytes_are_imported_or_refused(data, order, salvage):
    read_or_refused(data, format="su", order=order, salvage=salvage)


@given(damaged(FILES, NS_AND_DT) | st.binary(max_size=1000))
def test_a_filter_reads_every_byte_or_refuses(data):
    try:
        traces = read_su(io.BytesIO(data))
    except DataError as error:
        assert str(error).isprintable()
    else:
        assert len(traces) * (240 + 4 * traces.ns) == len(data)


@given(st.integers(0, 3), st.integers(1, 319), ORDERS)
def test_a_cut_stream_gives_its_whole_traces_and_an_error(whole, more, order):
    traces = noise(4, 20)
    data = su_bytes(traces, order)[: 320 * whole + more]
    outcome = read_or_refused(data, format="su")
    assert outcome.error
    assert not whole or np.array_equal(outcome.samples, traces.samples[:whole])
    with pytest.raises(DataError):
        read_su(io.BytesIO(data))
