import numpy as np
import pytest

from su_py import wavelet
from tests.support import fails, run

LAYERS = "thickness=100,150 velocity=2000,3000,2000 density=1,2,1"


def spikes(arguments, **options):
    trace = run(f"susyntrace ntr=1 nt=200 type=spike {arguments}", **options).samples[0]
    return {int(at): pytest.approx(trace[at], abs=1e-5) for at in np.flatnonzero(np.abs(trace) > 1e-5)}


def test_primaries_and_multiples_of_a_slab():
    # r = 1/2 at its top and -1/2 at its base; each round trip inside multiplies by 1/4.
    assert spikes(LAYERS) == {50: 0.5, 100: -0.375, 150: -0.375 / 4}
    assert spikes(f"{LAYERS} multiples=0") == {50: 0.5, 100: -0.5}


def test_a_table_and_a_log_give_the_same_model(tmp_path):
    (tmp_path / "layers").write_text("thickness,velocity,density\n100,2000,1\n150,3000,2\n,2000,1\n")
    rows = [(z, 1e6 / 3000, 2) if 100 <= z < 250 else (z, 1e6 / 2000, 1) for z in np.arange(0, 400, 0.5)]
    np.savetxt(tmp_path / "log", rows, header="depth sonic(us/m) rhob")
    assert (
        spikes("layers=layers", cwd=tmp_path)
        == spikes("log=log", cwd=tmp_path)
        == {50: 0.5, 100: -0.375, 150: -0.09375}
    )
    fails("susyntrace thickness=1,2 velocity=3,4", 2, "thicknesses")


@pytest.mark.parametrize("dispersion", [0, 1])
def test_absorption_follows_constant_q(dispersion):
    model = "susyntrace ntr=1 thickness=1000 velocity=2000,3000"
    plain, absorbed = (
        np.abs(np.fft.rfft(run(f"{model} {q}").samples[0], 1000)) for q in ("", f"q=50 dispersion={dispersion}")
    )
    assert absorbed[[40, 80]] / plain[[40, 80]] == pytest.approx(np.exp(-np.pi * np.array([20, 40]) / 50), rel=0.03)


def test_noise_is_at_the_stated_ratio_and_seeded():
    clean, noisy = (run(f"susyntrace ntr=3 {snr}").samples for snr in ("", "snr=12"))
    assert 20 * np.log10(clean.std() / (noisy - clean).std()) == pytest.approx(12, abs=0.05)
    assert np.array_equal(noisy, run("susyntrace ntr=3 snr=12").samples)
    assert not np.allclose(clean, run("susyntrace ntr=3 seed=2").samples)


def amplitude(samples):
    return np.abs(np.fft.rfft(samples, 5000))  # 0.1 Hz apart at 2 ms


def test_wavelets_have_their_spectra():
    assert np.argmax(amplitude(wavelet(0.002, type="ricker", f=25)[0])) == 250
    assert np.argmax(amplitude(wavelet(0.002, type="gabor", f=50)[0])) == 500
    bell = amplitude(wavelet(0.002, type="gaussian", f=40)[0])
    assert bell[400] / bell[0] == pytest.approx(1 / np.e, rel=1e-3)
    trapezoid = amplitude(wavelet(0.002, type="ormsby", f=[5, 15, 60, 80])[0])
    assert trapezoid[[100, 400, 700, 900]] / trapezoid[300] == pytest.approx([0.5, 1, 0.5, 0], abs=0.02)
    sweep = amplitude(wavelet(0.002, type="sweep", f=[20, 80])[0])
    assert sweep[[100, 350, 650, 950]] / sweep[500] == pytest.approx([0, 1, 1, 0], abs=0.03)


def test_phases_keep_the_spectrum_and_move_the_energy():
    zero, early, late = (run(f"suwavelet phase={phase}").traces for phase in ("zero", "minimum", "maximum"))
    assert np.allclose(amplitude(early.samples), amplitude(zero.samples), atol=0.005 * amplitude(zero.samples).max())
    assert (np.cumsum(early.samples**2) >= np.cumsum(zero.samples**2) - 1e-4).all()
    assert [each.start_times[0] for each in (zero, early, late)] == [-0.05, 0, -0.1]
    turned = wavelet(0.002, rotate=90)[0]
    assert np.allclose(turned, -turned[::-1], atol=1e-6) and turned.max() > 0.5
