import numpy as np
import pytest

from su_py import DataError, corridor_stack, deconvolve_vsp, read_su, separate_vsp, time_depth
from su_py.models.vsp import PRESETS, synthetic_vsp
from tests.support import shared, signal_to_error

DT, DEPTHS = 0.001, 35.0 * np.arange(1, 51)
LAYERS = PRESETS["four"].layers
TRUE = synthetic_vsp(LAYERS, DEPTHS, DT, 1400)


@pytest.mark.parametrize("order", [1, -1])
@pytest.mark.parametrize("name", ["vsp4", "vsp11"])
def test_the_upgoing_field_from_the_waveforms_alone(name, order):
    record, up = (read_su(shared(f"truth/{name}{part}.su")) for part in ("", ".up"))
    fields = separate_vsp(record.samples[::order], record.dt, depths=np.arange(50)[::order])
    assert signal_to_error(up.samples[::order], fields.up) > 25
    assert np.allclose(fields.up + fields.down, record.samples[::order], atol=1e-6)
    true_times = np.loadtxt(shared(f"truth/{name}.times.csv"), delimiter=",", skiprows=1)[::order, 1]
    assert np.abs(fields.times - true_times).max() < 0.2 * record.dt


def test_the_median_beats_the_mean_and_f_k_on_aliased_levels():
    record, up = (read_su(shared(f"truth/vsp4{part}.su")) for part in ("", ".up"))
    median, mean, fk = (
        signal_to_error(up.samples, separate_vsp(record.samples, record.dt, method=method).up)
        for method in ("median", "mean", "fk")
    )
    assert median > mean + 15 > fk + 30


def test_f_k_works_where_the_levels_are_close():
    true = synthetic_vsp(LAYERS, 300 + 4.0 * np.arange(200), DT, 1400)
    fields = separate_vsp(true.up + true.down, DT, times=true.times, method="fk")
    assert signal_to_error(true.up[60:140], fields.up[60:140]) > 8


@pytest.mark.parametrize("fault", ["dead", "reversed", "weak", "noise"])
def test_a_bad_level_does_not_spoil_its_neighbours(fault):
    record, bad = TRUE.up + TRUE.down, [7, 22]
    record[bad] *= {"dead": 0, "reversed": -1, "weak": 0.1, "noise": 0}[fault]
    record[bad] += (fault == "noise") * np.random.default_rng(0).standard_normal((2, 1400))
    up = separate_vsp(record, DT, depths=DEPTHS).up
    near = [5, 6, 8, 9, 20, 21, 23, 24]
    assert signal_to_error(TRUE.up[near], up[near]) > 25
    if fault == "reversed":
        assert signal_to_error(-TRUE.up[bad], up[bad]) > 25


def test_shuffled_uneven_and_repeated_depths_with_their_own_delays():
    random = np.random.default_rng(3)
    depths = random.permutation(np.append(DEPTHS + random.uniform(-12, 12, 50), [700, 700]))
    true, skipped = synthetic_vsp(LAYERS, depths, DT, 1400), (depths / 10).astype(int)
    up, down = (np.array([row[n : n + 1200] for row, n in zip(each, skipped, strict=True)]) for each in true[:2])
    assert signal_to_error(up, separate_vsp(up + down, DT, depths=depths, start=skipped * DT).up) > 22


def test_rough_picks_are_refined():
    rough = TRUE.times + np.random.default_rng(0).uniform(-0.002, 0.002, 50)
    scores = [signal_to_error(TRUE.up, separate_vsp(TRUE.up + TRUE.down, DT, times=rough, refine=r).up) for r in (1, 0)]
    assert scores[0] > 25 > 5 > scores[1]


def test_deconvolution_leaves_reflection_coefficients_and_no_surface_multiples():
    true = synthetic_vsp(LAYERS, DEPTHS, DT, 2400, free_surface=True)
    result = deconvolve_vsp(true.up, true.down, DT, times=true.times)
    pulses = deconvolve_vsp(true.down, true.down, DT, times=true.times)
    first_break = round(true.times[29] / DT)
    assert pulses[29, first_break] == pytest.approx(1, abs=0.03)
    assert np.abs(pulses[29, first_break + 100 :]).max() < 0.02 < 0.1 < np.abs(true.down[29, first_break + 100 :]).max()
    arrival = round((2 * LAYERS.one_way_times.sum() - true.times[29]) / DT)
    assert result[29, arrival] == pytest.approx(LAYERS.coefficients[2], rel=0.04)
    assert np.abs(result[29, arrival + 100 :]).max() < 0.03 * result[29, arrival]


def test_the_corridor_leaves_out_the_multiples():
    true = synthetic_vsp(LAYERS, DEPTHS, DT, 2400, free_surface=True)
    stack, first = corridor_stack(true.up, DT, times=true.times), 2 * LAYERS.one_way_times[0]
    assert stack[round(first / DT)] == pytest.approx(LAYERS.coefficients[0], rel=0.02)
    assert np.abs(true.up[0, round((2 * first - true.times[0]) / DT)]) > 0.02 > 20 * abs(stack[round(2 * first / DT)])


def test_velocities_are_corrected_for_the_sources_offset_and_depth():
    depths = np.array([300.0, 100, 200, 200, 400])
    table = time_depth(depths, np.hypot(depths - 10, 150) / 2500, offsets=150, source_depths=10)
    assert table.depth.tolist() == [100, 200, 300, 400]
    assert np.allclose([table.average_velocity, table.interval_velocity, table.rms_velocity], 2500)


def test_rms_velocity_of_two_layers():
    depths = np.arange(5.0, 1001, 5)
    table = time_depth(depths, np.minimum(depths, 400) / 2000 + np.maximum(depths - 400, 0) / 3000)
    assert table.rms_velocity[-1] == pytest.approx(np.sqrt((2000**2 + 3000**2) / 2), rel=1e-3)


def test_noise_is_refused():
    with pytest.raises(DataError, match="first break"):
        separate_vsp(np.random.default_rng(0).standard_normal((20, 500)), DT)
