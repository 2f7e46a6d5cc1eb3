import numpy as np
import pytest

from su_py.surveys.channels import components, main_component
from su_py.traces import concatenate
from tests.support import run, shell
from tests.surveys.records import DEPTHS, VELOCITY, doubts, interleaved, pulses, shot, well

VERTICAL = well()
SHEAR = pulses(DEPTHS / 1200, f=25)
TURNS = np.random.default_rng(0).uniform(0, 2 * np.pi, (16, 1))  # the tool spins between levels
HORIZONTALS = [VERTICAL.with_samples(0.8 * turn(TURNS) * SHEAR) for turn in (np.cos, np.sin)]


def noisy(traces, seed, level=0.05):
    return traces.with_samples(
        traces.samples + level * np.random.default_rng(seed).standard_normal(traces.samples.shape)
    )


@pytest.mark.parametrize(
    ("gather", "rows"),
    [
        (interleaved(HORIZONTALS[0], HORIZONTALS[1], VERTICAL), slice(2, None, 3)),
        (concatenate([VERTICAL, *HORIZONTALS]), slice(16)),
        (interleaved(VERTICAL, VERTICAL.with_samples(0.3 * VERTICAL.samples)), slice(0, None, 2)),
    ],
)
def test_unlabelled_components_go_by_their_order(gather, rows):
    assert np.array_equal(run("suvspsep", gather, quiet=False).samples[rows], run("suvspsep", VERTICAL).samples)


@pytest.mark.parametrize("level", [0, 0.05, 0.3])
def test_repeated_shots_are_one_component(level):
    assert len(components(interleaved(*(noisy(VERTICAL, seed, level) for seed in range(3))))) == 1


def test_the_two_sides_of_a_spread_without_signs_are_one_component():
    assert len(components(shot(np.abs(10.0 * np.arange(-12, 12) + 5)))) == 1


def test_a_level_that_lacks_a_component_is_named():
    gather = interleaved(VERTICAL, *HORIZONTALS)
    assert "trace 13, so their order may mix" in shell("suscan", gather[np.arange(48) != 13]).stderr


def test_velocities_come_from_the_vertical_however_strong_the_rest():
    parts = [
        part.with_samples(scale * part.samples) for part, scale in zip([*HORIZONTALS, VERTICAL], (9, 9, 1), strict=True)
    ]
    for part, trid in zip(parts, (13, 14, 12), strict=True):
        part.set(trid=trid)
    table = np.loadtxt(run("suvspvel", interleaved(*parts)).text.splitlines()[2:], delimiter=",")
    assert table[:, 3] == pytest.approx(VELOCITY, rel=0.01)
    assert "components are mixed" in shell("supy sustack key=gelev", interleaved(*parts)).stderr


def test_any_program_by_gather_keeps_them_apart():
    one, other = shot(10.0 * np.arange(1, 13), trid=12), shot(10.0 * np.arange(1, 13), speed=400, trid=14)
    other = other.with_samples(other.samples[:, : one.ns])
    command = "sulwd niter=3 nreweight=1"
    both = run(command, interleaved(one, other)).samples
    assert np.array_equal(both[::2], run(command, one).samples) and np.array_equal(
        both[1::2], run(command, other).samples
    )


@pytest.mark.parametrize("shuttles", [4, 16])
def test_a_tool_that_writes_a_component_at_a_time_is_read_so_and_a_lost_trace_is_named(shuttles):
    gather = concatenate(
        [part[at : at + shuttles] for at in range(0, 16, shuttles) for part in (VERTICAL, *HORIZONTALS)]
    )
    assert doubts(gather) == ""
    assert np.array_equal(gather.samples[components(gather)[0]], VERTICAL.samples)
    lacking = gather[:-1]
    with pytest.warns(UserWarning, match="most places have 3 components"):
        assert np.array_equal(lacking.samples[components(lacking)[0]], VERTICAL.samples)


def test_the_p_wave_counts_before_a_stronger_shear_wave_but_noise_does_not():
    shear = VERTICAL.with_samples(5 * SHEAR)
    hiss = noisy(VERTICAL.with_samples(0 * SHEAR), 1)
    for parts in ((shear, VERTICAL), (hiss, VERTICAL), (hiss, shear, VERTICAL)):
        assert np.array_equal(main_component(interleaved(*parts)).samples, VERTICAL.samples)


def test_cmp_gathers_without_coordinates_are_not_components_of_each_other():
    gathers = [shot(10.0 * np.arange(1, 13), speed=speed, fldr=0, cdp=speed) for speed in (300, 600)]
    assert len(components(concatenate([gathers[0], gathers[1].with_samples(2 * gathers[1].samples)]))) == 1


def test_a_format_that_cannot_keep_them_apart_says_so(tmp_path):
    both = interleaved(well(trid=12), well(trid=13))[:4]
    assert "does not keep trid" in run("suexport out=a.mseed", both, tmp_path, quiet=False).stderr
