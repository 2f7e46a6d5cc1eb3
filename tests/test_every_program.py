"""Every program that reads traces, on the awkward inputs that all must take."""

import functools

import numpy as np
import pytest

from su_py import programs
from tests.support import run, shell, su_bytes

SHOT = "susynshot ntr=12 nt=251 dt=0.004"
WELL = "susynvsp ntr=16 dz=60 dt=0.002"
SPREAD = "susynrefrac ntr=24 dx=10"
# Each program's input where it is not SHOT, and the words that it cannot do without.
INPUTS = {
    **dict.fromkeys(["sufirstbreak", "suvspsep", "suvspclean", "suvspalign", "suvspvel"], WELL),
    **dict.fromkeys(["sugrm", "sugrmvel", "sugrmdepth", "surefrac", "sutomo"], SPREAD),
    **dict.fromkeys(
        ["suwavest", "suqest", "suinvq"], "susyntrace type=ormsby rotate=50 q=80 ntr=12 fraction=0.1 snr=40"
    ),
    "suamp": f"{SHOT} | supy sufft",
    "suvelan": f"{SHOT} | supy sushw key=cdp a=1",
    "suvspdecon": f"{WELL} | suvspsep field=both",
    "sucorridor": f"{WELL} | suvspsep",
    "sugrmspec": f"{SPREAD} | sugrmvel xy=10",
}
WORDS = {
    "subandpass": "f=10,60", "sudecon": "w=2,1", "sugeometry": "sx=0 gx=5 dgx=5", "suplot": "out=a.png dpi=20",
    "sulwd": "niter=3 nreweight=1", "suconv": "filter=1,2,1", "sudipfilt": "dx=10 slopes=0,1e-3 amps=1,0",
    "sugain": "agc=1 wagc=0.2 tpow=1", "sugethw": "key=tracl,delrt", "sumute": "xmute=0,200 tmute=0.1,0.3",
    "suop2": "/dev/stdin twin.su op=sum", "sushape": "w=1,0.5 d=1,0", "susort": "-offset", "suaddnoise": "seed=1",
    "sushw": "key=cdp a=1 b=1", "suchw": "key1=cdp key2=tracl", "suexport": "format=npy", "sutomo": "niter=2",
    "suwavest": "phase=zero", "suinvq": "q=80", "susum": "- twin.su", "sudiff": "- twin.su", "sustatic": "hdrs=1",
    "segywrite": "tape=a.sgy", "sunormalize": "norm=max",
}  # fmt: skip
NAMES = [name for name in programs.names() if programs.load(name).works != "nothing" or name == "suimport"]
NAMES.remove("supickedit")  # it needs a window, and tests/editor gives it the awkward inputs
# The ten picture programs share their reading, so these two stand for them.
NAMES = [name for name in NAMES if not programs.load(name).draws or name in ("supsimage", "supswigb")]
# These may refuse one trace, or silence, since no answer can be had from it.
NEED_A_GATHER = {*INPUTS, "sulwd"} - {"sufirstbreak"}
NEED_A_BAND = {"sutvsw", "suspecdecon"}
NEW_TIME_AXIS = {
    "suacor",
    "suconv",
    "suvspalign",
    "sucorridor",
    "sugrmvel",
    "sugrmspec",
    "sugrmdepth",
    "sutomo",
    "suwavest",
    "suspecfk",
}


@functools.cache
def made_by(command):
    return run(command).traces


@pytest.mark.parametrize("name", NAMES)
def test_awkward_inputs(name, tmp_path):
    usual, writes_traces = made_by(INPUTS.get(name, SHOT)), programs.load(name).output == "traces"

    def attempt(traces, may_refuse=False, order="little", cut=0):
        data = su_bytes(traces, order)
        (tmp_path / "twin.su").write_bytes(data)
        result = shell(f"supy {name} {WORDS.get(name, '')}", data[: len(data) - cut], tmp_path)
        said = result.stderr.splitlines()
        assert all(line.startswith(f"{name}: ") for line in said) and "internal error" not in result.stderr
        errors = [line for line in said if ": warning: " not in line]
        assert (result.status, len(errors)) in [(0, 0), *[(1, 1)] * may_refuse], result.stderr
        if writes_traces and not result.status:
            assert np.isfinite(result.samples).all()
        return result

    little, big = attempt(usual), attempt(usual, order="big")
    assert not little.stderr
    if writes_traces:
        assert (su_bytes(little.traces), su_bytes(little.traces, "big")) == (little.stdout, big.stdout)
    elif name not in ("suscan", "segyhdrs"):
        assert little.stdout == big.stdout

    attempt(usual[:1], name in NEED_A_GATHER)
    silent = attempt(usual.with_samples(0 * usual.samples), name in NEED_A_GATHER | NEED_A_BAND)
    if writes_traces and not silent.status and name != "suaddnoise":
        assert not silent.samples.any()

    delayed = usual.with_samples(usual.samples[:, round(0.004 / usual.dt) * (name != "suamp") :])
    delayed.set(delrt=4)
    result = attempt(delayed)
    if writes_traces and name not in NEW_TIME_AXIS:
        assert (result.traces.headers["delrt"] == 4).all()

    result = attempt(usual, may_refuse=True, cut=40)
    assert result.status == 1 and f"trace {len(usual)}" in result.stderr and "cut" in result.stderr
    if programs.load(name).works == "trace" and writes_traces:
        assert len(result.traces) == len(little.traces) - 1
        assert name in NEED_A_BAND or little.stdout.startswith(result.stdout)
