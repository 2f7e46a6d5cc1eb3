"""The namesakes that compute, beside SU's own programs, on parameters that the recorded cases leave out."""

import numpy as np
import pytest

from su_py import Traces, read_su, write_su
from su_py.dsp.convolution import convolve
from su_py.dsp.wavelets import ricker
from su_py.traces.header import header_bytes
from tests.support import run, shared, shell, signal_to_error, su_bytes, su_folders


def gather(start=0.0):
    """Noise that is band-limited, so that two good interpolators agree on it."""
    white = np.random.default_rng(3).standard_normal((24, 400))
    samples = convolve(white, ricker(np.arange(-15, 16) * 0.004, 25) + 0.01 * np.eye(31)[15], 15, 400)
    number = np.arange(24)
    return Traces.from_samples(
        samples, 0.004, start, offset=50 * number - 250, cdp=number // 2 + 1, mark=number % 3, sut=200 + 7 * number
    )


def by_su(command, traces, cwd=None):
    """From the first build listed, in whichever byte order it reads."""
    program = f"{su_folders()[0]}/{command}"
    results = (shell(program, su_bytes(traces, endian), cwd) for endian in ("little", "big"))
    return next(result for result in results if result.status == 0 and result.stdout)


def assert_agree(command, tolerance, traces, cwd=None):
    theirs, ours = by_su(command, traces, cwd).traces, run(f"supy {command}", traces, cwd, quiet=False).traces
    assert np.array_equal(header_bytes(ours.headers), header_bytes(theirs.headers))
    assert np.linalg.norm(ours.samples - theirs.samples) <= tolerance * np.linalg.norm(theirs.samples)


CASES = {
    1e-4: """
        sugain agc=1
        sugain agc=1 wagc=0.05 gagc=1
        sugain gagc=1 wagc=1.6
        sugain tpow=-0.5 vred=1500 epow=0.7 etpow=2 bias=0.1 gpow=1.3
        sugain trap=4 clip=3 pclip=2.5 nclip=-2 qclip=0.7 pbal=1 mbal=1 norm=3 scale=-2
        sugain maxbal=1 qbal=1 mark=1
        sugain tpow=1
        sumute xmute=-100,300,700 tmute=0.05,0.25,0.61 ntaper=7
        sumute xmute=900,300,-100 tmute=0.15,0.25,0.61 ntaper=7 mode=1
        sumute xmute=-300,900 tmute=0.1,2 mode=1 ntaper=5
        sumute hmute=sut ntaper=3
        suacor ntout=40
        suacor ntout=901 norm=0
        suconv filter=0.5,-1,2,3
        sushape w=1,-0.4,0.2,0.1,0.3 d=1,2
        sushape w=0.2,1 d=0,0,0,1,2,1,0 nshape=30 pnoise=0.05
    """,
    1e-3: """
        supef minlag=0.01 maxlag=0.03
        supef minlag=0.05 maxlag=0.15 mix=3,0,1 pnoise=0.02
        supef minlag=0.1 maxlag=0.1
        supef maxcorr=0.8 pnoise=0.01
        supef wienerout=1 minlag=0.012 maxlag=0.1 pnoise=0.01
    """,
    1e-2: """
        sunmo
        sunmo vnmo=1500,1500,3000 tnmo=0,0.5,0.6 upward=1 lmute=5
        sunmo vnmo=1500,2500 tnmo=0.2,1.2 invert=1 smute=2
        sunmo vnmo=1800 invert=1 sscale=0
        sunmo cdp=9,3 tnmo=0,1 vnmo=1700,2400 tnmo=0.5 vnmo=1900 lmute=0
    """,
}


@pytest.mark.parametrize(
    "command, tolerance",
    [(line.strip(), tolerance) for tolerance, lines in CASES.items() for line in lines.split("\n")[1:-1]],
)
def test_same_numbers_and_headers(command, tolerance):
    assert_agree(command, tolerance, gather(0.1))


@pytest.mark.parametrize(
    "options",
    [
        "mode=2 xmute=-500,500 tmute=0.05,0.2 linvel=800 tm0=0.1 ntaper=6",
        "mode=3 xmute=0,500 tmute=0.1,0.15 linvel=1500 tm0=0.4 ntaper=4",
        "mode=4 xmute=-500,900 tmute=0.2,1 twindow=0.1,0.1 ntaper=5",
    ],
)
def test_same_bands_are_muted(options):
    assert_agree(f"sumute {options}", 1e-6, gather())


@pytest.mark.parametrize("options", ["qclip=0.8", "qbal=1 qclip=0.9 mbal=1", "gpow=0.5 pbal=1 maxbal=1"])
def test_same_panel_balance(options):
    traces = gather()
    traces.set(mark=0)
    assert_agree(f"sugain panel=1 {options}", 1e-4, traces)


def test_same_filter_on_long_traces():
    samples = np.random.default_rng(1).standard_normal((4, 6000)) * np.hanning(6000)
    assert_agree("sufilter f=10,12.5,35,50,60 amps=1,0.5,0,0.5,1", 1e-2, Traces.from_samples(samples, 0.004))


def test_same_convolution_with_a_panel_that_starts_early(tmp_path):
    order = "little" if su_bytes(gather())[:4] == by_su("sugain", gather()).stdout[:4] else "big"
    write_su(tmp_path / "f.su", Traces.from_samples(gather().samples[:, :9], 0.004, -0.016), endian=order)
    assert_agree("suconv sufile=f.su panel=1", 1e-5, gather(0.1), tmp_path)


def test_same_side_files(tmp_path):
    for command, read in (
        ("sunmo cdp=3,9 tnmo=0,1 vnmo=1700,2400 tnmo=0 vnmo=1900 voutfile=", lambda path: np.fromfile(path, "f4")),
        ("supef wienerout=1 pnoise=0.1 outpar=", np.loadtxt),
    ):
        by_su(command + "theirs", gather(), tmp_path)
        run(f"supy {command}ours", gather(), tmp_path)
        np.testing.assert_allclose(read(tmp_path / "ours"), read(tmp_path / "theirs"), rtol=1e-4, atol=1e-4)


@pytest.mark.parametrize("options", ["", "ntrw=30 twlen=0.5"])
def test_sufxdecon_is_at_least_as_good(options):
    noisy, truth = (read_su(shared(f"truth/{name}.su")) for name in ("noisy", "noisy.signal"))
    ours, theirs = run(f"supy sufxdecon {options}", noisy), by_su(f"sufxdecon {options}", noisy)
    assert signal_to_error(truth.samples, ours.samples) > signal_to_error(truth.samples, theirs.samples)
