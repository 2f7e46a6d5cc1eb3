"""A well in rock of one velocity, with two thin reflectors and a source that has a ghost."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from su_py import Traces, corridor_stack, deconvolve_vsp, median_filter, read_su, separate_vsp, time_depth, write_su
from tests.properties.records import (
    centimetres,
    clock,
    column,
    csv_columns,
    gains,
    gaussian,
    misfit,
    parameters,
    ragged,
    ricker,
    seeds,
    shuffled,
    stretches,
)
from tests.support import run

NS, DT, F, V = 400, 0.002, 40.0, 2100.0
DEPTHS = 400 + 15.0 * np.arange(32)
FIRST = DEPTHS / V
# By depth. The second lies below the well.
REFLECTORS = {767.0: 0.2, 1050.0: -0.15}
RAGGED = ragged(len(DEPTHS), 0.0095, 0.04)
BAND = (10, 20, 60, 80)


def source(t):
    return ricker(t, F) - 0.4 * ricker(t - 0.07, F)


def flat_band_pulse(t):
    """Of height 1, with the trapezoid BAND for its spectrum."""
    terms = [
        sign * f**2 * np.sinc(f * t) ** 2 / 10 ** (f < 30) / 20 ** (f > 30)
        for f, sign in zip(BAND, (1, -1, -1, 1), strict=True)
    ]
    return sum(terms) / (BAND[3] + BAND[2] - BAND[1] - BAND[0])


def fields(start=0.0, pulse=source):
    """Upgoing and downgoing."""
    t = clock(NS, DT, start)
    up = sum(size * pulse(t - column(2 * z - DEPTHS) / V) * column(z > DEPTHS) for z, size in REFLECTORS.items())
    return up, pulse(t - column(FIRST))


def well(samples, start=0.0, **words):
    return Traces.from_samples(samples, DT, start, **centimetres(gelev=-DEPTHS), **words)


def seismogram(t):
    return sum(size * ricker(t - 2 * z / V, F) for z, size in REFLECTORS.items())


def primaries(start):
    return fields(start, lambda t: ricker(t, F))[0]


@settings(max_examples=5)
@given(least=st.floats(-0.03, 0.08), step=st.sampled_from([0, 0.0073]), seed=seeds)
def test_the_fields_are_parted_wherever_each_level_starts_and_however_it_is_coupled(least, step, seed):
    start = ragged(len(DEPTHS), step, least)
    coupling = column(np.exp(0.3 * gaussian(seed, len(DEPTHS))))
    up, down = (coupling * field for field in fields(start))
    found = separate_vsp(up + down, DT, depths=DEPTHS, start=start)
    assert misfit(found.up, up) < 0.25
    assert misfit(found.up + found.down, up + down) < 1e-5
    assert found.times == pytest.approx(FIRST, abs=DT / 4)


@pytest.mark.parametrize("method", ["median", "mean", "fk"])
@settings(max_examples=3)
@given(seed=seeds, gain=gains, stretch=stretches, datum=st.floats(-900, 900))
def test_the_fields_follow_a_well_that_is_scaled_reordered_stretched_or_raised(method, seed, gain, stretch, datum):
    (up, down), order = fields(), shuffled(seed, len(DEPTHS))
    plain = separate_vsp(up + down, DT, times=FIRST, depths=DEPTHS, method=method)
    assert misfit(plain.down, down) < (0.3 if method == "fk" else 0.1)
    moved = {"times": stretch * FIRST[order], "depths": stretch * (DEPTHS[order] + datum)}
    found = separate_vsp(gain * (up + down)[order], stretch * DT, method=method, **moved)
    assert misfit(found.up, gain * plain.up[order]) < 0.02


def test_a_second_pass_finds_crowded_reflections_better_wherever_each_level_starts():
    def upgoing_and_error(start, passes):
        t, depths = clock(NS, DT, start), np.arange(430, 1100, 37)
        waves = (source(t - column(2 * z - DEPTHS) / V) * column(z > DEPTHS) for z in depths)
        up = sum(size * wave for size, wave in zip(0.1 * gaussian(3, len(depths)), waves, strict=True))
        found = separate_vsp(up + source(t - column(FIRST)), DT, times=FIRST, start=start, passes=passes).up
        return found[np.abs(t - 0.45) < 0.299], misfit(found, up)

    together = np.zeros(len(DEPTHS))
    twice, error = upgoing_and_error(together, 2)
    assert error < min(upgoing_and_error(together, 1)[1], 0.25)
    assert misfit(upgoing_and_error(ragged(len(DEPTHS), 0.016), 2)[0], twice) < 0.01


def test_rough_picks_are_refined_unless_that_is_forbidden():
    rough, total = FIRST + 0.7 * DT * gaussian(0, len(FIRST)), sum(fields())
    assert np.std(separate_vsp(total, DT, times=rough).times - FIRST) < 0.15 * DT
    assert separate_vsp(total, DT, times=rough, refine=False).times == pytest.approx(rough)


@settings(max_examples=6)
@given(least=st.floats(-0.03, 0.08), seed=seeds, gain=gains, stretch=stretches)
def test_deconvolution_leaves_reflection_coefficients_at_their_times(least, seed, gain, stretch):
    start = ragged(len(DEPTHS), 0.0073, least)
    # Neither a geophone's sensitivity nor its polarity is in the ratio of the two fields.
    up, down = (gain * column(gaussian(seed, len(DEPTHS))) * field for field in fields(start))
    found = deconvolve_vsp(
        up, down, stretch * DT, times=stretch * FIRST, start=stretch * start, f=np.divide(BAND, stretch)
    )
    assert misfit(found, fields(start, flat_band_pulse)[0]) < 0.1


def test_a_short_design_window_leaves_the_ghost_and_much_white_noise_leaves_a_correlation():
    down = fields(RAGGED)[1]
    after = clock(NS, DT, RAGGED) - column(FIRST)
    found = deconvolve_vsp(down, down, DT, times=FIRST, start=RAGGED, f=BAND, length=0.045)
    assert misfit(found, flat_band_pulse(after) - 0.4 * flat_band_pulse(after - 0.07)) < 0.1
    found = deconvolve_vsp(down, down, DT, times=FIRST, start=RAGGED, f=BAND, pnoise=1e3)
    for lag in (-0.07, 0.07):
        assert found[np.abs(after - lag) < DT / 2].mean() == pytest.approx(-0.4 / (1 + 0.4**2), abs=0.04)


@settings(max_examples=8)
@given(least=st.floats(-0.03, 0.08), step=st.sampled_from([0, 0.0073]), seed=seeds, gain=gains)
def test_the_corridor_stack_is_the_seismogram_in_two_way_time(least, step, seed, gain):
    start, order = ragged(len(DEPTHS), step, least), shuffled(seed, len(DEPTHS))
    # A multiple comes too long after every first break to enter the corridor.
    multiple = 0.3 * ricker(clock(NS, DT, start) - (0.85 - column(FIRST)), F) * column(DEPTHS < 650)
    up = gain * (primaries(start) + multiple)
    found = corridor_stack(up[order], DT, times=FIRST[order], start=start[order], width=0.15, delay=0.03)
    assert misfit(found, gain * seismogram(DT * np.arange(2 * NS))) < 0.02


def test_without_the_deepest_levels_the_stack_does_not_see_below_the_well():
    found = corridor_stack(primaries(0.0), DT, times=FIRST, deepest=0, delay=0.03)
    assert misfit(found, 0.2 * ricker(DT * np.arange(2 * NS) - 2 * 767 / V, F)) < 0.02


@settings(max_examples=15)
@given(offset=st.floats(-300, 300), buried=st.floats(-100, 300), v=st.floats(300, 6000), seed=seeds)
def test_one_velocity_is_found_from_any_source(offset, buried, v, seed):
    depths = DEPTHS[shuffled(seed, len(DEPTHS))]
    table = time_depth(depths, np.hypot(offset, depths - buried) / v, offsets=offset, source_depths=buried)
    assert table.depth == pytest.approx(DEPTHS)
    assert table.time == pytest.approx(np.hypot(offset, DEPTHS - buried) / v)
    assert table.vertical_time == pytest.approx((DEPTHS - buried) / v)
    for velocities in (table.average_velocity, table.interval_velocity, table.rms_velocity):
        assert velocities == pytest.approx(v)


@settings(max_examples=10)
@given(top=st.floats(1000, 3000), gradient=st.floats(0.2, 2))
def test_a_steady_gradient_gives_the_three_velocities_of_its_formulas(top, gradient):
    z = np.arange(5.0, 1500, 5)
    v = top + gradient * z
    t = np.log(v / top) / gradient
    table = time_depth(z, t)
    assert table.average_velocity == pytest.approx(z / t)
    assert table.interval_velocity[1:-1] == pytest.approx(v[1:-1], rel=1e-4)
    assert table.rms_velocity[20:] == pytest.approx(np.sqrt((top * z + gradient * z**2 / 2) / t)[20:], rel=3e-4)


@pytest.mark.parametrize("given_offset", [False, True])
def test_suvspvel_finds_the_velocity_from_a_buried_source_on_a_hill_beside_the_well(given_offset):
    hill, burial, east, north = 25.0, 70.0, 120.0, 160.0
    below = DEPTHS + hill - burial
    samples = source(clock(NS, DT, RAGGED) - column(np.hypot(200, below) / V))
    places = {} if given_offset else {"sx": 500 + east, "sy": 300 + north, "gx": 500, "gy": 300}
    traces = Traces.from_samples(samples, DT, RAGGED, **centimetres(gelev=-DEPTHS, selev=hill, sdepth=burial, **places))
    table = csv_columns(run("suvspvel" + " offset=200" * given_offset, traces[shuffled(0, len(DEPTHS))]).text)
    assert table["depth"] == pytest.approx(DEPTHS)
    assert table["vertical_time"] == pytest.approx(below / V, abs=DT / 4)
    for name in ("average_velocity", "interval_velocity", "rms_velocity"):
        assert table[name] == pytest.approx(V, rel=0.02)


def test_suvspvel_measures_an_interval_velocity_over_as_many_levels_as_asked():
    times = FIRST + 0.001 * gaussian(0, len(FIRST))
    table = csv_columns(run("suvspvel levels=7", well(fields()[1], unscale=times)).text)
    assert table["interval_velocity"][10] == pytest.approx(1 / np.polyfit(DEPTHS[7:14], times[7:14], 1)[0], abs=0.1)


@pytest.mark.parametrize("start", [np.full(len(DEPTHS), 0.1), RAGGED], ids=["together", "ragged"])
def test_the_programs_carry_a_late_record_to_the_seismogram(start, tmp_path):
    (up, down), order = fields(start), shuffled(1, len(DEPTHS))
    flow = f"suvspsep field=both | tee both.su | suvspdecon {parameters(f=BAND)} | tee decon.su | sucorridor delay=0.03"
    stack = run(flow, well(up + down, start)[order], tmp_path).traces
    both, decon = (read_su(tmp_path / name) for name in ("both.su", "decon.su"))
    assert misfit(both.samples[: len(up)], up[order]) < 0.25
    assert misfit(both.samples[len(up) :], down[order]) < 0.06
    assert misfit(decon.samples, fields(start, flat_band_pulse)[0][order]) < 0.3
    assert decon.headers["unscale"] == pytest.approx(FIRST[order], abs=DT / 4)
    t = clock(stack.ns, DT, stack.start_times)
    assert misfit(stack.samples, sum(size * flat_band_pulse(t - 2 * z / V) for z, size in REFLECTORS.items())) < 0.3


@pytest.mark.parametrize(
    "options",
    [
        {"nmed": 5, "root": True, "refine": False, "passes": 1},
        {"method": "mean", "balance": False, "keep_mutes": False},
    ],
    ids=str,
)
def test_every_option_of_suvspsep_reaches_the_method_and_has_an_effect(options):
    noisy = sum(fields()) * column(np.exp(0.3 * gaussian(0, len(DEPTHS)))) + 0.02 * gaussian(1, len(DEPTHS), NS)
    noisy[::4, 300:] = 0
    traces = well(noisy, unscale=FIRST + 0.3 * DT * gaussian(2, len(DEPTHS)))

    def upgoing(**chosen):
        return separate_vsp(traces.samples, DT, times=traces.headers["unscale"], depths=DEPTHS, **chosen).up

    found = run(f"suvspsep {parameters(**options)}", traces).samples
    assert misfit(found, upgoing(**options)) < 1e-4
    for dropped in options:
        assert misfit(found, upgoing(**{name: options[name] for name in options if name != dropped})) > 1e-3


def test_a_wavelength_sets_the_window_by_akinci_and_taktaks_rule():
    record = well(sum(fields()), unscale=FIRST)
    assert "nmed=7" in run("suvspsep wavelength=75 verbose=1", record, quiet=False).stderr  # 2 (75 / 15 - 3 / 2)


def test_suvspdecon_takes_the_total_field_its_options_and_each_levels_start(tmp_path):
    up, down = fields(RAGGED)
    write_su(tmp_path / "total.su", well(up + down, RAGGED))
    options = {"length": 0.045, "pnoise": 0.2}
    command = f"suvspdecon total=total.su field=down {parameters(**options)}"
    found = run(command, well(up, RAGGED, unscale=FIRST), tmp_path).samples
    assert misfit(found, deconvolve_vsp(down, down, DT, times=FIRST, start=RAGGED, **options)) < 1e-3


def test_the_corridor_opens_and_shuts_at_the_times_asked_for():
    command = "sucorridor output=corridor width=0.2 delay=0.04 deepest=3"
    result = run(command, well(np.ones((len(DEPTHS), NS)), RAGGED, unscale=FIRST)).traces
    after = clock(result.ns, DT, result.start_times) - 2 * column(FIRST)
    shut = (after < 0.039) | ((after > 0.241) & column(DEPTHS[-3] > DEPTHS))
    assert not result.samples[shut].any()
    assert result.samples[(after > 0.07) & (after < 0.21)] == pytest.approx(1, abs=0.01)
    assert result.samples[-3:][np.abs(after[-3:] - 0.3) < 0.05] == pytest.approx(1, abs=0.01)


@pytest.mark.parametrize("axis, sign", [("down", -1), ("twt", 1)])
def test_alignment_moves_each_level_by_its_first_break_and_back(axis, sign, tmp_path):
    start = ragged(len(DEPTHS), 0.008, 0.04)
    record = well(sum(fields(start)), start, unscale=FIRST)
    back = run(f"suvspalign to={axis} | tee moved.su | suvspalign to=record", record, tmp_path).traces
    moved = read_su(tmp_path / "moved.su")
    assert np.ptp(moved.start_times) == 0
    assert misfit(moved.samples[:, :NS], sum(fields(moved.start_times - sign * FIRST))) < 1e-3
    assert back.start_times == pytest.approx(start)
    assert misfit(back.samples, record.samples) < 1e-3


def test_levels_without_a_pick_are_aligned_by_the_trend_in_a_record_that_starts_late():
    picks = np.where(np.isin(np.arange(len(DEPTHS)), (0, 1, 14, 31)), 0, FIRST + 3)
    result = run("suvspalign nt=300", well(fields()[1], 3.0, unscale=picks), quiet=False)
    assert "traces 1-2, 15, 32" in result.stderr
    assert misfit(result.samples, source(clock(300, DT, result.traces.start_times))) < 1e-3


def test_the_median_across_traces_keeps_what_is_flat_in_time_from_the_shot():
    flat = ricker(clock(NS, DT, RAGGED) - 0.4, F)
    burst = ricker(clock(NS, DT, RAGGED) - 0.6, F) * column(np.arange(len(DEPTHS)) % 9 < 3)
    assert misfit(run("sumedfilt nmed=7 output=residual", well(flat + burst, RAGGED)).samples, burst) < 0.01


@settings(max_examples=10)
@given(seed=seeds, gain=gains, half=st.integers(1, 4))
def test_the_median_is_the_middle_value_along_either_axis(seed, gain, half):
    record = (gain * gaussian(seed, 12, 12)).astype(np.float32)
    expected = np.median(np.lib.stride_tricks.sliding_window_view(record, 2 * half + 1, axis=0), axis=-1)
    assert np.array_equal(median_filter(record, nmed=2 * half + 1)[half:-half], expected)
    assert np.array_equal(median_filter(record.T, nmed=2 * half + 1, axis="time").T[half:-half], expected)


def test_every_option_of_sumedfilt_reaches_the_method():
    record = well(gaussian(0, len(DEPTHS), NS) * (np.arange(NS) > 20))
    options = {"nmed": 9, "axis": "time", "root": True, "ends": "repeat", "keep_mutes": False}
    found = run(f"sumedfilt {parameters(**options)}", record).samples
    assert np.array_equal(found, median_filter(record.samples, **options))
