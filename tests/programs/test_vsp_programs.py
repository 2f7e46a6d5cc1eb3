import io

import numpy as np
import pytest

from su_py.models.vsp import PRESETS
from su_py.traces.block import concatenate
from tests.support import fails, run, shared, signal_to_error

TO_CORRIDOR = "suvspalign to=twt | sumedfilt | sucorridor"


@pytest.fixture(scope="module")
def well():
    return run("susynvsp").traces


@pytest.fixture(scope="module")
def upgoing():
    return run("susynvsp field=up").samples


@pytest.mark.parametrize("model", ["preset=four", "preset=eleven", "preset=eleven surface=free snr=35"])
def test_the_corridor_stack_has_each_interface_at_its_time_with_its_size(model):
    layers = PRESETS[model.split()[0][7:]].layers
    stack = run(f"susynvsp {model} | suvspsep field=both | suvspdecon | {TO_CORRIDOR}").traces
    trace, rest = stack.samples[0], stack.samples[0].copy()
    assert stack.start_times[0] == 0
    for time, coefficient in zip(2 * layers.one_way_times.cumsum() / stack.dt, layers.coefficients, strict=True):
        first = round(time) - 30
        peak = first + np.argmax(np.abs(trace[first : first + 60]))
        assert abs(peak - time) <= 1 and trace[peak] == pytest.approx(coefficient, rel=0.2)
        rest[first : first + 60] = 0
    assert np.abs(rest).max() < 0.3 * np.abs(layers.coefficients).min()


def test_three_ways_to_give_the_downgoing_field_agree(well, tmp_path):
    run("tee total.su | suvspsep >up.su; suvspsep field=down <total.su >down.su", well, tmp_path)
    piped = run("suvspsep field=both | suvspdecon", well).traces
    for source in ("down=down.su", "total=total.su", "down=<(cat down.su)"):
        result = run(f"suvspdecon {source} <up.su", cwd=tmp_path).traces
        assert signal_to_error(piped.samples, result.samples) > 80
        assert result.headers.tobytes() == piped.headers.tobytes()
    fails("suvspdecon <up.su", 1, "field=both", cwd=tmp_path)
    fails("suvspdecon down=<(susynvsp dz=30) <up.su", 1, "shots and levels", cwd=tmp_path)


def test_only_the_picks_change_in_the_headers_and_the_fields_sum_to_the_input(well):
    up, down = (run(f"suvspsep field={field}", well).traces for field in ("up", "down"))
    assert np.allclose(up.samples + down.samples, well.samples, atol=1e-6)
    up.set(unscale=0)
    assert up.headers.tobytes() == well.headers.tobytes()


def test_shots_and_interleaved_components_are_separated_apart(well, upgoing):
    twins = well[np.repeat(np.arange(50), 2)]
    twins.samples[1::2] = -0.3 * np.roll(well.samples, 37, axis=1)
    twins.set(fldr=2, trid=np.tile([12, 13], 50))
    result = run("suvspsep", concatenate([well[::-1], twins])).samples
    assert signal_to_error(upgoing[::-1], result[:50]) > 30 and signal_to_error(upgoing, result[50::2]) > 30
    assert signal_to_error(-0.3 * np.roll(upgoing, 37, axis=1), result[51::2]) > 25


def test_the_papers_steps_one_by_one(upgoing):
    steps = "suvspalign to=down | sumedfilt nmed=9 output=residual | suvspalign to=record"
    assert signal_to_error(upgoing, run(f"susynvsp picks=1 | {steps}").samples) > 18


@pytest.mark.parametrize("delay", [0, 250, -100])
def test_alignment_is_exact_and_loses_nothing(delay):
    record = run("susynvsp picks=1 fz=200 dt=0.0005 field=down").traces
    record.set(delrt=delay, unscale=record.headers["unscale"] + delay / 1e3)
    flat = run("suvspalign to=down", record).traces
    assert np.allclose(flat.start_times + flat.dt * flat.samples.argmax(axis=1), 0, atol=1e-9)
    assert not flat.headers["f1"].any()
    back = run("suvspalign to=twt | suvspalign to=record", flat).traces
    assert signal_to_error(record.samples, back.samples) > 60 and back.headers.tobytes() == record.headers.tobytes()


def test_interval_velocities_inside_thick_layers(well):
    layers = PRESETS["four"].layers
    text = run("suvspvel", well).text
    table = np.genfromtxt(io.StringIO(text), delimiter=",", names=True, skip_header=1)
    interfaces = layers.thickness.cumsum()
    inside = np.abs(table["depth"][:, np.newaxis] - interfaces).min(axis=1) > 70
    expected = layers.velocity[np.searchsorted(interfaces, table["depth"])]
    assert inside.sum() > 30 and table["interval_velocity"][inside] == pytest.approx(expected[inside], rel=0.02)
    assert "version 1" in text.splitlines()[0]


def test_the_window_from_a_wavelength(well):
    assert run("suvspsep wavelength=245", well).stdout == run("suvspsep nmed=11", well).stdout


@pytest.mark.parametrize(
    ("command", "status", "phrase"),
    [
        ("suvspalign to=twt | suvspsep", 1, "to=record"),
        ("suvspalign to=twt | sufirstbreak", 1, "to=record"),
        ("suvspalign to=record", 1, "already"),
        ("suvspsep key=tracf", 1, "key="),
        ("suvspsep method=fk nmed=9", 2, "no effect"),
        ("suvspsep nmed=8 root=1", 2, "odd"),
        ("suvspsep wavelength=40", 2, "spacings"),
        ("sucorridor", 1, "no first breaks"),
        ("supy sushw key=gelev a=0 | suvspvel", 1, "sugeometry"),
    ],
)
def test_refusals(well, command, status, phrase):
    fails(command, status, phrase, stdin=well)


def test_the_safod_well():
    notched = run("subandpass type=notch f=60 harmonics=0", shared("field/safod-vsp.su")).traces
    up = run("suvspsep", notched).traces
    picks = up.headers["unscale"]
    picked = np.flatnonzero(picks)
    assert len(picked) >= 72 and 40 not in picked
    velocities = 15.24 * (picked[8:] - picked[:-8]) / (picks[picked[8:]] - picks[picked[:-8]])
    assert velocities.min() > 1800 and velocities.max() < 7000

    def coherence(traces, sign):
        """Semblance of levels 43 to 58 along the direct wave's slope, or along its mirror image."""
        firsts = np.rint((0.33 + sign * (picks[42:58] - picks[50])) / up.dt).astype(int)
        rows = np.array([row[n : n + round(0.05 / up.dt)] for row, n in zip(traces[42:58], firsts, strict=True)])
        rows /= np.linalg.norm(rows, axis=1, keepdims=True)
        return np.sum(rows.mean(axis=0) ** 2)

    assert coherence(notched.samples, 1) > 3 * coherence(notched.samples, -1)
    assert coherence(up.samples, -1) > 3 * coherence(up.samples, 1)


def test_a_level_without_a_direct_wave_is_not_divided_by_nothing(well):
    spoilt = well.with_samples(well.samples.copy())
    spoilt.samples[20] = np.random.default_rng(0).standard_normal(well.ns)
    result = run("suvspsep field=both | suvspdecon", spoilt, quiet=False)
    assert "trace 21" in result.stderr and not result.samples[20].any() and np.abs(result.samples).max() < 0.3
