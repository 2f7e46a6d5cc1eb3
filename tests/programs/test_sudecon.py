import numpy as np
import pytest

from su_py import Traces, bandpass, write_su
from tests.support import fails, noise, run, signal_to_error

METHODS = ["lsq", "wiener", "fourier", "division", "exact", "sparse"]


def spikes(ntr=3):
    x = np.zeros((ntr, 200))
    x[:, 20], x[:, 90], x[:, 199] = 1, -0.5, 0.25
    return x


def convolved(x, wavelets, origin=0):
    return Traces.from_samples(
        [np.convolve(row, h)[origin:][:200] for row, h in zip(x, wavelets, strict=True)], 0.004, 0.1
    )


@pytest.mark.parametrize("method", METHODS)
def test_every_method_keeps_length_times_and_scale(method):
    traces = convolved(spikes(), [[4, 2, -1]] * 3)
    traces.samples[1] = 0
    result = run(f"sudecon w=4,2,-1 method={method}", traces, SU_PY_BLOCK=1)
    assert np.allclose(result.samples, spikes() * [[1], [0], [1]], atol=0.02)
    assert np.array_equal(result.traces.headers, traces.headers)
    assert run(f"sudecon w=4,2,-1 method={method} threads=1", traces).stdout == result.stdout


@pytest.mark.parametrize(
    ("content", "arguments"),
    [
        (None, ""),
        ("1\n3\n1\n", "wstart=-0.004"),
        ("-0.004 1\n0 3\n0.004 1", ""),
        ("Amplitude;Time (ms)\r\n1,0;-4\r\n3,0;0\r\n1,0;4".encode("utf-16"), ""),
    ],
)
def test_the_wavelet_from_su_or_text_through_a_pipe(tmp_path, content, arguments):
    if content is None:
        write_su(tmp_path / "w", Traces.from_samples([1, 3, 1], 0.004, -0.004))
    else:
        (tmp_path / "w").write_bytes(content if isinstance(content, bytes) else content.encode())
    result = run(
        f"sudecon wavelet=<(cat w) method=exact {arguments}", convolved(spikes(), [[1, 3, 1]] * 3, 1), tmp_path
    )
    assert np.allclose(result.samples, spikes(), atol=1e-6)


def test_a_wavelet_for_each_trace(tmp_path):
    wavelets = [[2, 1], [1, -0.7], [3, 0]]
    write_su(tmp_path / "w", Traces.from_samples(wavelets, 0.004))
    assert np.allclose(
        run("sudecon wavelet=w pnoise=0", convolved(spikes(), wavelets), tmp_path).samples, spikes(), atol=1e-6
    )
    fails("sudecon wavelet=w", 1, "only 3 wavelets", stdin=noise(4), cwd=tmp_path)
    fails("sudecon wavelet=w", 1, "more than 2", stdin=noise(2), cwd=tmp_path)
    fails("sudecon wavelet=w", 1, "0.004 s", "0.002 s", stdin=noise(3, dt=0.002), cwd=tmp_path)


def test_a_kernel_across_the_traces_of_each_gather():
    x = noise(8, 200).samples.astype(float)
    mixed = x.copy()
    mixed[1:4] -= x[:3]
    mixed[5:] -= x[4:7]
    traces = convolved(mixed, [[2, 1]] * 8)
    traces.set(fldr=np.repeat([1, 2], 4))
    assert signal_to_error(x, run("sudecon method=exact w=2,1 wx=1,-1", traces).samples) > 100


@pytest.mark.parametrize(
    ("arguments", "phrase"),
    [
        ("w=0,0", "all zero"),
        ("w=1,2 method=division", "method=exact"),
        ("w=2,1 method=exact pnoise=0.1", "no damping"),
        ("w=2,1 nf=3", "method=wiener"),
        ("w=2,1 method=wiener delay=4", "delay="),
    ],
)
def test_refusals(arguments, phrase):
    fails(f"sudecon {arguments}", 2, phrase, stdin=noise())


def test_asking_for_the_phase():
    lines = run("suwavephase w=2,1,2,-1; for p in minimum maximum; do suwavelet phase=$p | suwavephase; done").text
    assert [line.split()[0] for line in lines.splitlines()] == ["mixed", "minimum", "maximum"]
    assert "1 inside the unit circle, 0 on it, 2 outside" in lines


@pytest.mark.parametrize("phase", ["zero", "minimum"])
def test_spectral_deconvolution_recovers_the_reflectivity_in_its_band(phase):
    x = noise(10, 2000).samples
    h = 0.85 ** np.arange(60) * np.cos(0.7 * np.arange(60))
    zero_phase = np.fft.fftshift(np.fft.irfft(np.abs(np.fft.rfft(h, 256))))
    y = [np.convolve(row, h)[:2000] if phase == "minimum" else np.convolve(row, zero_phase)[128:2128] for row in x]
    traces, wanted = Traces.from_samples(y, 0.004), bandpass(x, 0.004, f=[5, 10, 80, 100]).ravel()
    right, wrong = (
        run(f"suspecdecon f=5,10,80,100 phase={each}", traces).samples
        for each in (phase, "zerominimum".replace(phase, ""))
    )
    assert np.corrcoef(right.ravel(), wanted)[0, 1] > 0.96
    assert np.corrcoef(wrong.ravel(), wanted)[0, 1] < 0.9
    assert np.allclose(right.std(axis=1), traces.samples.std(axis=1), rtol=0.01)


def test_the_design_window_counts_from_the_delay():
    traces = noise(2, 1000, delrt=1000)
    traces.samples[:, :300] += 50 * np.sin(np.arange(300))  # 39.8 Hz, before 2.2 s
    late = run("suspecdecon f=5,100 tmin=2.4", traces).samples[:, 500:]
    assert np.corrcoef(late.ravel(), bandpass(traces.samples[:, 500:], 0.004, f=[5, 100]).ravel())[0, 1] > 0.95
    fails("suspecdecon f=5,100 tmax=0.9", 1, "tmax=", stdin=traces)
