"""Wells with tube waves, converted waves, a changing source, bad picks, three components, and fibre."""

import re

import numpy as np
import pytest

from su_py import DataWarning, clean_vsp, read_su, time_depth
from tests.properties.records import csv_columns, gaussian, rms
from tests.support import fails, run, shared, signal_to_error

WELL = "susynvsp thickness=450,380,420,300 velocity=2100,2700,3300,2900,3900 ntr=64 dz=20 fz=240 dt=0.002 f=40 nt=700"
FIBRE = "susynvsp thickness=500,300 velocity=2400,3000,3800 ntr=500 dz=1 fz=250 dt=0.002 f=40 nt=350"


def score(model, chain, noise="", quiet=True):
    result = run(f"{model} {noise} | {chain}", quiet=quiet)
    return signal_to_error(run(f"{model} field=up").samples, result.samples), result.stderr


@pytest.mark.parametrize(
    ("flaws", "least", "waves"),
    [
        ("tube=0.8 echo=1110", 20, [(1450, 240), (-1450, 1100)]),
        ("convert=830 vpvs=1.9", 18, [(1650, 840)]),
        ("tube=0.6 vtube=1300 echo=1110 convert=830 signature=0.2", 14, [(1300, 240), (-1300, 1100)]),
    ],
)
def test_slow_waves_are_found_and_removed(flaws, least, waves):
    found, said = score(f"{WELL} {flaws}", "suvspclean verbose=1 | suvspsep", quiet=False)
    named = np.array(re.findall(r"v=(\S+) origin=(\d+)", said), float)
    assert found > least and "warning" not in said
    assert all((np.abs(named - wave) <= [0.08 * abs(wave[0]), 60]).all(axis=1).any() for wave in waves)


def test_suvspsep_names_suvspclean_when_a_slow_wave_rules():
    assert re.search(r"14\d\d m/s.*suvspclean", run(f"{WELL} tube=0.5 | suvspsep", quiet=False).stderr)


@pytest.mark.parametrize("words", ["", "snr=15", "surface=free signature=0.2"])
def test_a_well_without_slow_waves_passes_unchanged(words):
    record = run(f"{WELL} {words}").traces
    assert np.array_equal(run("suvspclean", record).samples, record.samples)


def test_given_waves_and_what_was_removed():
    record, plain = run(f"{WELL} tube=0.8 echo=1110").traces, run(WELL).samples
    removed = run("suvspclean v=-1400 origin=1110 output=removed", record).samples
    echo = record.samples - run(f"{WELL} tube=0.8").samples
    assert signal_to_error(echo, removed) > 12
    depths = -record.headers["gelev"] / 100
    assert signal_to_error(plain, clean_vsp(record.samples, record.dt, depths=depths, v=[1450, -1450])) > 35
    fails("suvspclean origin=500", 2, "each velocity", stdin=record)


def test_a_changing_source_is_matched_and_the_fields_still_sum_to_the_input():
    model = f"{WELL} signature=0.3"
    assert score(model, "suvspsep")[0] > 16 > score(model, "suvspsep match=0")[0] + 5
    record = run(model).traces
    up, down = np.split(run("suvspsep field=both", record).samples, 2)
    assert up + down == pytest.approx(record.samples, abs=1e-6)


def test_three_components_share_their_picks_through_the_whole_chain():
    model = f"{WELL} components=3 tube=0.5 convert=830 shear=1"
    up, true = run(f"{model} | suvspclean | suvspsep").traces, run(f"{model} field=up").traces
    picks = up.headers["unscale"].reshape(-1, 3)
    assert (picks == picks[:, :1]).all() and picks[:, 0] == pytest.approx(true.headers["unscale"][::3], abs=0.001)
    assert signal_to_error(true.samples[::3], up.samples[::3]) > 15
    assert rms((up.samples - true.samples)[1::3]) < 0.3 * rms(run(model).samples[1::3])
    stacks = run(
        f"{model} | suvspclean | suvspsep field=both | suvspdecon | suvspalign to=twt | sumedfilt | sucorridor copies=1"
    ).traces
    assert sorted(stacks.headers["trid"]) == [12, 13, 14]
    assert stacks[stacks.headers["trid"] == 12].samples[0, round(2 * 450 / 2100 / 0.002)] == pytest.approx(
        0.125, abs=0.03
    )


def test_a_fibre_from_its_shared_noise_to_the_corridor():
    record = run(f"{FIBRE} common=0.3 snr=-3").traces
    cleaned = run("suvspclean", record).traces
    assert rms(cleaned.samples.mean(axis=0) - run(FIBRE).samples.mean(axis=0)) < 0.06
    down = run("suvspsep field=down", cleaned).samples
    assert signal_to_error(run(f"{FIBRE} field=down").samples, down) > 10
    stack = run("suvspsep | sucorridor copies=1", cleaned).samples[0]
    assert 0.002 * stack[:260].argmax() == pytest.approx(2 * 500 / 2400, abs=0.004)
    table = csv_columns(run("suvspvel", cleaned).text)
    assert np.median(table["interval_velocity"][table["depth"] > 540]) == pytest.approx(3000, rel=0.05)
    assert np.mean(np.abs(table["interval_velocity"] - 3000)[table["depth"] > 540] < 600) > 0.9


DEPTHS = 100 + 15.0 * np.arange(80)
TIMES = np.minimum(DEPTHS, 700) / 2000 + np.maximum(DEPTHS - 700, 0) / 3500


@pytest.mark.parametrize(("level", "off"), [(20, 0.004), (39, -0.006), (79, 0.02), (1, -0.015)])
def test_one_bad_pick_is_named_and_throws_nothing(level, off):
    noisy = TIMES + 1e-4 * gaussian(0, 80)
    with pytest.warns(DataWarning, match=f"at {DEPTHS[level]:g} m"):
        table = time_depth(DEPTHS, noisy + off * (np.arange(80) == level))
    assert np.flatnonzero(table.is_bad).tolist() == [level]
    assert table.interval_velocity == pytest.approx(time_depth(DEPTHS, noisy).interval_velocity, rel=0.12)


def test_the_velocities_errors_are_their_scatter():
    tables, true = (
        [time_depth(DEPTHS, TIMES + 2e-4 * gaussian(seed, 80)) for seed in range(40)],
        time_depth(DEPTHS, TIMES),
    )
    assert sum(table.is_bad.sum() for table in tables) <= 1 and len(true) == 6
    for name in ("average_velocity", "interval_velocity", "rms_velocity"):
        scores = [(getattr(table, name) - getattr(true, name)) / getattr(table, f"{name}_error") for table in tables]
        assert 0.6 < rms(scores) < 1.4, name


def test_the_errors_come_last_and_the_sheet_is_drawn(tmp_path):
    columns = csv_columns(run(f"{WELL} snr=20 | suvspvel plot=well.svg", cwd=tmp_path).text)
    assert list(columns)[-4:] == ["fldr", "average_velocity_error", "interval_velocity_error", "rms_velocity_error"]
    assert "two standard errors" in (tmp_path / "well.svg").read_text()


@pytest.mark.parametrize(
    ("name", "chain", "least"),
    [("rough/vsp-tube", "suvspclean |", 22), ("rough/vsp-converted", "suvspclean |", 22), ("rough/vsp-source", "", 16)]
    + [("truth/vsp4", "suvspclean |", 40), ("truth/vsp11", "suvspclean |", 27)],
)
def test_the_independent_synthetics(name, chain, least):
    assert (
        signal_to_error(
            read_su(shared(f"{name}.up.su")).samples, run(f"{chain} suvspsep", shared(f"{name}.su")).samples
        )
        > least
    )


def test_a_tube_wave_is_found_in_a_record_with_a_pre_trigger():
    record, silence = run(f"{WELL} tube=0.8").traces, np.zeros((64, 200), np.float32)
    record = record.with_samples(np.hstack([silence, record.samples]))
    record.set(delrt=-400)
    assert signal_to_error(run(WELL).samples, run("suvspclean", record).samples[:, 200:]) > 25
