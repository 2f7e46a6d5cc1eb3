import json

import numpy as np
import pytest

from su_py import Traces
from tests.support import fails, noise, run, su_bytes


def test_the_report_as_json_and_as_text():
    samples = np.full((5, 100), 2.0)
    samples[1], samples[3, 7] = 0, np.nan
    traces = Traces.from_samples(samples, 0.002, [0, 0, 0, 0.1, 0.1], fldr=[4, 4, 4, 9, 9], gx=np.arange(5), scalco=-10)
    report = json.loads(run("suscan json=1", su_bytes(traces, "big"), SU_PY_BLOCK=2).text)
    assert [report[key] for key in ("endian", "traces", "ns", "bytes")] == ["big", 5, 100, 3200]
    assert (report["dt"], report["start"], report["geometry"]) == ([0.002, 0.002], [0, 0.1], {"gx": [0, 0.4]})
    assert report["gathers"]["fldr"] == {"count": 2, "traces": [2, 3], "values": [4, 9]}
    assert (report["dead"], report["nonfinite"]) == ({"count": 1, "first": [2]}, {"count": 1, "first": [4]})
    assert (report["amplitude"], report["rms"]) == ([0, 2], pytest.approx(2 * np.sqrt(399 / 499)))
    text = run("suscan", traces).text
    assert all(part in text for part in ("little-endian", "2 of 2 to 3 traces", "0 to 0.4 m", "1 (trace 4)"))


def test_the_usable_band():
    low, high = json.loads(run("susyntrace type=ormsby f=15,20,60,70 fraction=0.5 | suscan json=1").text)["band"]
    assert 10 <= low <= 20 and 60 <= high <= 75


def test_a_damaged_stream_is_described_up_to_the_damage():
    report = json.loads(fails("suscan json=1", 1, "trace 6", stdin=su_bytes(noise())[:-4]).text)
    assert report["traces"] == 5 and "cut" in report["error"]


def test_no_interval():
    traces = noise()
    traces.set(dt=0)
    assert "give dt=" in run("suscan", traces).text
