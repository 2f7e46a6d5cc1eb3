import numpy as np
import pytest
from scipy.signal import fftconvolve

from su_py import DataError, read_su, remove_ground_roll
from su_py.dsp.solvers import conjugate_gradients, inner
from su_py.methods.groundroll.design import PAPER, GroundRoll
from su_py.methods.groundroll.lwd import Decomposition
from su_py.methods.groundroll.shot import Shot
from tests.support import run, shared, signal_to_error

SMALL = "susynshot ntr=24 dx=20 nt=401 dt=0.004"


@pytest.fixture(scope="module")
def shot():
    return run(SMALL).traces


@pytest.mark.parametrize("options", [GroundRoll(niter=2, nreweight=1), PAPER, PAPER.but(path="parabolic")])
def test_the_adjoint_passes_the_dot_test(shot, options):
    random, samples = np.random.default_rng(0), shot.samples.copy()
    samples[:, :30], samples[5] = 0, 0
    offsets = 20.0 * np.arange(-11.5, 12) + random.uniform(-2, 2, 24)
    parts = Decomposition(Shot(samples, shot.dt, offsets, 0.002 * np.arange(24)), options)
    assert parts.fitted.misfits  # the weights and the geophones are now in the operator
    operator = parts.operator
    model, data = (random.standard_normal(shape, np.float32) for shape in (operator.model_shape, (23, shot.ns)))
    image = operator.forward(model)
    data = data * image.std() + image
    assert inner(image, data) == pytest.approx(inner(model, operator.adjoint(data)), rel=1e-5)


def test_the_solver_reaches_the_damped_least_squares_solution():
    random = np.random.default_rng(0)
    matrix, data = random.standard_normal((8, 20)), random.standard_normal(8)

    class Dense:
        forward, adjoint = staticmethod(matrix.__matmul__), staticmethod(matrix.T.__matmul__)

    expected = np.linalg.solve(matrix.T @ matrix + 0.5 * np.eye(20), matrix.T @ data)
    assert conjugate_gradients(Dense, data, 12, 0.5).model == pytest.approx(expected, abs=1e-5)


def test_the_modes_sum_to_the_fit_and_the_fit_is_the_gather(shot):
    parts = Decomposition(Shot(shot.samples, shot.dt, shot.headers["offset"]), GroundRoll(vmin=220, vcut=1500))
    assert signal_to_error(parts.fit(), parts.modes().sum(axis=0)) > 100
    assert signal_to_error(shot.samples, parts.fit()) > 20


def test_the_papers_modes_are_filters_convolved_with_operators(shot):
    parts = Decomposition(Shot(shot.samples, shot.dt, shot.headers["offset"]), PAPER)
    convolved = [fftconvolve(*pair, "same") for pair in zip(parts.filters()[0], parts.operators(), strict=True)]
    assert len(convolved) == 25 and signal_to_error(parts.modes(), np.array(convolved)) > 50


@pytest.mark.parametrize(("name", "least"), [("shot24", 11), ("shot96", 17)])
def test_the_independent_synthetics(name, least):
    record, signal = (read_su(shared(f"truth/{name}{part}.su")) for part in ("", ".signal"))
    for traces, wanted in ((record, least), (signal, 30)):
        assert signal_to_error(signal.samples, run("sulwd vmin=220 vcut=1500", traces).samples) > wanted


@pytest.mark.parametrize("model", ["seed=7", "split=1 ntr=48 seed=8", "split=1 ntr=48 near=70 jitter=2 seed=9"])
def test_other_spreads_and_seeds(model):
    signal = run(f"{SMALL} {model} output=signal").samples
    assert signal_to_error(signal, run(f"{SMALL} {model} | sulwd vmin=220 vcut=1500").samples) > 14


def test_missing_and_dead_traces_in_reverse_order(shot):
    signal, kept = run(f"{SMALL} output=signal").samples, np.delete(np.arange(24), [6, 15])[::-1]
    gather = shot[kept]
    gather.samples[10] = signal[kept[10]] = 0
    result = run("sulwd vmin=220 vcut=1500", gather).samples
    assert signal_to_error(signal[kept], result) > 12 and not result[10].any()


def test_filtered_and_noise_sum_to_the_input_gather_by_gather():
    shots = run(f"{SMALL} nshot=3 jitter=1").traces
    quick = "sulwd niter=4 nreweight=1"
    filtered, noise = run(f"{quick} threads=2", shots).samples, run(f"{quick} output=noise threads=1", shots).samples
    assert np.array_equal(filtered, shots.samples - noise)
    assert np.array_equal(filtered[24:48], run(quick, shots[24:48]).samples)


def test_the_panels_of_the_papers_figure(shot):
    for output, rows in (("modes", 24), ("filters", 24), ("operators", 11)):
        result = run(f"sulwd preset=paper output={output} verbose=1", shot, quiet=False)
        assert result.traces.headers["cdpt"].tolist() == np.repeat(np.arange(1, 26), rows).tolist()
        assert "misfit" in result.stderr
    steepest = result.traces[-11:]
    times = steepest.start_times + steepest.dt * steepest.samples.argmax(axis=1)
    assert times == pytest.approx(5e-4 * 20 * np.arange(-5, 6), abs=0.0021)


def test_a_hammer_shot_loses_its_rayleigh_wave_with_no_arguments():
    before = run(f"suimport {shared('field/hammer-shot.dat')}").traces
    assert signal_to_error(before.samples, before.samples - run("sulwd", before).samples) > 10


def test_geometry_that_will_not_do(shot):
    with pytest.raises(DataError, match="too uneven"):
        remove_ground_roll(shot.samples, shot.dt, np.cumsum(np.random.default_rng(0).lognormal(2, 1, 24)))
    bare = run("supy sushw key=offset,sx,gx a=0,0,0", shot).traces
    assert "give dx=" in run("sulwd || true", bare, quiet=False).stderr
    signal = run(f"{SMALL} output=signal").samples
    assert signal_to_error(signal, run("sulwd dx=20 vmin=220", bare).samples) > 12
