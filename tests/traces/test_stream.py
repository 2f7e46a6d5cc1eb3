import io
import struct

import numpy as np
import pytest

from su_py import DataError, Traces, iter_su, read_su, write_su
from su_py.traces.source import Source
from su_py.traces.stream import Reader, encode
from tests.support import noise, su_bytes

ORDERS = {"big": ">", "little": "<"}


class Trickle(io.RawIOBase):
    """A pipe that gives a random few bytes at each read."""

    def __init__(self, data, seed=0):
        self._data, self._random = io.BytesIO(data), np.random.default_rng(seed)

    def readinto(self, buffer):
        return self._data.readinto(memoryview(buffer)[: int(2 ** self._random.uniform(0, 15))])


def by_hand(samples, order, dt=4000, headers=None):
    """SU bytes made without our code: ns and dt lie at bytes 115 to 118."""
    stream = b""
    for row, trace in enumerate(samples):
        header = bytearray(240 if headers is None else headers[row])
        struct.pack_into(ORDERS[order] + "HH", header, 114, len(trace), dt)
        stream += bytes(header) + np.asarray(trace).astype(ORDERS[order] + "f4").tobytes()
    return stream


@pytest.mark.parametrize("seed", range(60))
def test_any_stream_comes_back_unchanged(seed):
    random = np.random.default_rng(seed)
    order, ntr = ("big", "little")[seed % 2], int(random.integers(2, 30))
    ns = int(2 ** random.uniform(0, 16)) if seed % 5 else int(random.choice([1, 257, 514, 1028, 32768, 65535]))
    headers = [random.bytes(240) for _ in range(ntr)]
    stream = bytearray(by_hand(random.standard_normal((ntr, ns)), order, 2000, headers))
    stream[-4:] = random.bytes(4) if seed % 3 else b"\x7f\x80\x00\x01"  # even a signalling NaN survives
    reader = Reader(Source(Trickle(stream, seed)), order if ns < 8 else None)
    blocks = list(reader.blocks(int(2 ** random.uniform(8, 20)), eager=bool(seed % 4)))
    assert (reader.order, reader.ns) == (order, ns)
    assert b"".join(encode(block, order).tobytes() for block in blocks) == stream
    other = "little" if order == "big" else "big"
    swapped = b"".join(encode(block, other).tobytes() for block in blocks)
    assert su_bytes(read_su(io.BytesIO(swapped), endian=other), order) == stream


@pytest.mark.parametrize("order", ORDERS)
@pytest.mark.parametrize("ntr", [1, 3])
@pytest.mark.parametrize("size", [0, 1])
@pytest.mark.parametrize(
    ("ns", "dt"), [(2048, 125), (2048, 8000), (514, 2000), (1028, 4000), (40000, 50000), (65535, 1000), (8, 4000)]
)
def test_byte_order_where_ns_cannot_tell(order, ntr, size, ns, dt):
    samples = size * np.random.default_rng(ns).standard_normal((ntr, ns)).astype(np.float32)
    traces = read_su(Trickle(by_hand(samples, order, dt)))
    assert traces.dt == pytest.approx(dt / 1e6)
    assert np.array_equal(traces.samples, samples)


def test_an_order_that_cannot_be_told_is_asked_for(monkeypatch):
    monkeypatch.delenv("SU_PY_ENDIAN", raising=False)
    stream = by_hand(np.zeros((2, 514)), "big", 0)
    with pytest.raises(DataError, match="give endian="):
        read_su(io.BytesIO(stream))
    assert read_su(io.BytesIO(stream), endian="big").ns == 514


def test_words_lie_where_the_standard_puts_them():
    stream = su_bytes(noise(1, 4, fldr=7, offset=-25, gelev=-9, scalco=-100, gx=11, unscale=0.5), "big")
    places = {9: ("i", 7), 37: ("i", -25), 41: ("i", -9), 71: ("h", -100), 81: ("i", 11), 201: ("f", 0.5)}
    for byte, (kind, value) in places.items():
        assert struct.unpack_from(">" + kind, stream, byte - 1) == (value,)


@pytest.mark.parametrize(
    ("key", "value"), [("delrt", 40000), ("tracl", 2**31), ("dt", -1), ("d2", 1e39), ("cdp", np.nan)]
)
def test_a_value_that_does_not_fit_is_an_error(key, value):
    with pytest.raises(DataError, match=f"does not fit the header word {key}"):
        noise().set(**{key: value})


def test_d1_and_f1_carry_what_whole_numbers_cannot():
    traces = read_su(io.BytesIO(su_bytes(Traces.from_samples(np.ones(9), 0.000020833, -0.0125))))
    assert (traces.headers["dt"][0], traces.headers["delrt"][0]) == (21, -12)
    assert (traces.dt, traces.start_times[0]) == (0.000020833, -0.0125)


def test_d1_and_f1_are_not_believed_against_dt_and_delrt():
    traces = noise(1)
    traces.set(d1=0.002, f1=3.0, delrt=100)
    assert (traces.dt, traces.start_times[0]) == (0.004, 0.1)


def test_files_by_path(tmp_path, monkeypatch):
    monkeypatch.delenv("SU_PY_ENDIAN", raising=False)
    traces = noise(700, 400)
    write_su(tmp_path / "a.su", traces)
    assert (tmp_path / "a.su").read_bytes()[114:116] == (400).to_bytes(2, "big")
    blocks = list(iter_su(tmp_path / "a.su"))
    assert len(blocks) > 1
    assert np.array_equal(np.concatenate([block.samples for block in blocks]), traces.samples)
