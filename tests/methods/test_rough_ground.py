"""sulwd with nothing given, on records with the flaws of field work."""

import re

import numpy as np
import pytest

from su_py import DataWarning, bandpass, read_su, remove_ground_roll
from su_py.dsp.running import triangle_mean
from su_py.models import shot as model
from tests.properties.records import clock, column, csv_columns, ricker, rms
from tests.support import fails, run, shared, signal_to_error

SMALL = "susynshot ntr=40 nt=376 dt=0.004"


def score(words, quiet=True, cwd=None, sulwd="sulwd"):
    result = run(f"{SMALL} {words} | {sulwd}", quiet=quiet, cwd=cwd)
    return signal_to_error(run(f"{SMALL} {words} output=signal").samples, result.samples), result


@pytest.mark.parametrize(
    ("words", "least"),
    [
        ("statics=0.006 rollstatics=0.002 coupling=0.3 seed=2", 15),
        ("vroll=1200,2000 dx=20 seed=3", 12),
        ("vroll=200,420 dx=20 seed=4", 12),
        ("preset=paper seed=5", 14),
        ("vroll=110,240 froll=8,50 fpeak=60 dx=2 dt=0.002 seed=6", 14),
    ],
)
def test_the_cone_and_the_statics_are_read_from_the_record(words, least):
    assert score(words)[0] > least


def test_the_statics_matter():
    assert score("statics=0.006 seed=2", sulwd="sulwd statics=0")[0] < 8


def test_bad_channels_are_named_and_the_table_holds_the_truth(tmp_path):
    words = "statics=0.004 rollstatics=0.002 coupling=0.3 reverse=7,22,23 dead=31 snr=30 seed=7"
    found, result = score(words, False, tmp_path, "sulwd table=geophones.csv")
    assert found > 14 and len(result.stderr.splitlines()) == 2
    assert re.search("reversed.*channels 7, 22 and 23", result.stderr) and re.search("dead.*channel 31", result.stderr)
    options = model.LandShot(ntr=40, statics=0.004, rollstatics=0.002, coupling=0.3, reverse=[7, 22, 23], dead=[31])
    true, table = model.flaws(options, 7, 0), csv_columns((tmp_path / "geophones.csv").read_text())
    assert np.array_equal(table["sign"], np.sign(true.gains))
    # Only what changes from station to station can be known.
    errors = (
        table["static"] - true.statics,
        table["roll_static"] - true.roll_statics,
        np.log(table["gain"][:30] / np.abs(true.gains[:30])),
    )
    assert np.all([rms(np.diff(each[:30], 2)) for each in errors] < np.array([0.001, 0.001, 0.15]))


def test_python_names_a_reversed_trace():
    record = run(f"{SMALL} reverse=12").traces
    with pytest.warns(DataWarning, match="reversed.*index 11$"):
        remove_ground_roll(record.samples, record.dt, record.headers["offset"], niter=2)


@pytest.mark.parametrize("words", ["statics=0.004 coupling=0.3", "snr=6 seed=2", "dx=40 snr=25 seed=3"])
def test_a_record_with_no_ground_roll_passes_unchanged(words):
    record = run(f"{SMALL} rolldb=-100 {words}").traces
    assert np.array_equal(run("sulwd", record).samples, record.samples)
    assert "no ground roll" in run("sulwd verbose=1", record, quiet=False).stderr


def test_given_velocities_do_no_harm_to_reflections_with_statics():
    signal = run(f"{SMALL} statics=0.004 coupling=0.3 output=signal").traces
    assert signal_to_error(signal.samples, run("sulwd vmin=220 vcut=1500", signal).samples) > 28


def test_what_lies_outside_the_cone_or_the_band_is_left_alone():
    record = run(f"{SMALL} nt=750 dx=15 snr=10").traces
    removed, far, t = run("sulwd output=noise", record).samples, column(record.headers["offset"]), clock(750, 0.004)
    assert not removed[(t < far / 1500 - 0.35) | (t > far / 120 + 0.9)].any()
    assert rms(bandpass(removed, 0.004, f=(70, 80, 110, 120))) < 0.03 * rms(
        bandpass(record.samples, 0.004, f=(70, 80, 110, 120))
    )


def test_ground_roll_on_a_wrong_clock_is_still_found():
    record, signal = (run(f"{SMALL} nt=500 {words}").traces for words in ("", "output=signal"))
    record.set(delrt=2000)
    assert signal_to_error(signal.samples, run("sulwd", record).samples) > 14


@pytest.mark.parametrize(
    ("words", "phrase"),
    [("vroll=1800,2600 froll=10,70 ntr=96", "first arrival.*vcut="), ("vroll=1500,2400 ntr=14 dx=5", "under a period")],
)
def test_a_record_that_cannot_tell_noise_from_signal_says_so(words, phrase):
    assert re.search(phrase, run(f"{SMALL} {words} | sulwd niter=2", quiet=False).stderr)


def test_a_held_cone_treats_the_shots_alike(tmp_path):
    shots = f"({SMALL}; {SMALL} vroll=500,900 | supy sushw key=fldr a=2)"

    def chosen(words):
        return re.findall(
            r"vmin=\d+ vcut=\d+ fmax=\d+",
            run(f"{shots} | sulwd niter=1 nreweight=1 verbose=1 {words}", quiet=False).stderr,
        )

    own, held = chosen("threads=1"), chosen("hold=1")
    assert own[0] != own[1] and held == [own[0]] * 2
    fails("sulwd hold=2", 2, "split run", "vmin=", stdin=run(SMALL).traces, SU_PY_SPLIT_KEY="fldr")


def test_the_sheet_shows_what_was_chosen(tmp_path):
    run(f"{SMALL} | sulwd niter=2 vmin=250 vcut=1250 plot=shot.svg", cwd=tmp_path)
    assert all(words in (tmp_path / "shot.svg").read_text() for words in ("Removed", "Phase velocity", "vcut=1250"))


@pytest.mark.parametrize(
    ("name", "flipped", "least"),
    [("rough/statics", [], 16), ("rough/hardrock", [], 10), ("rough/coarse", [], 14), ("truth/shot24", [], 20)]
    + [("truth/shot96", [], 22), ("truth/shot96", [20, 61], 20)],
)
def test_the_independent_synthetics(name, flipped, least):
    record, signal = (read_su(shared(f"{name}{part}.su")) for part in ("", ".signal"))
    for traces in (record, signal):
        traces.samples[flipped] *= -1
    assert signal_to_error(signal.samples, run("sulwd", record, quiet=not flipped).samples) > least
    assert signal_to_error(signal.samples, run("sulwd", signal, quiet=not flipped).samples) > 30


def test_reflections_that_are_added_to_a_field_shot_come_through():
    from scipy.ndimage import gaussian_filter

    record = read_su(shared("field/land-shot.su"))
    t, x = clock(record.ns, record.dt), column(record.headers["offset"])
    events = sum(ricker(t - np.hypot(t0, x / v), 25) for t0, v in ((0.6, 3000), (1.1, 3500), (1.7, 4000), (2.4, 4500)))
    # Twice the record's own level wherever they lie, so that the noisy traces at the source count most.
    added = (
        2 * events * np.exp(gaussian_filter(np.log(triangle_mean(record.samples.astype(float) ** 2, 150)), (3, 0)) / 2)
    )
    plain, with_more = (run("sulwd", each).samples for each in (record, record.with_samples(record.samples + added)))
    assert signal_to_error(added, with_more - plain) > 15
    cone = (t > np.abs(x) / 1000) & (t < np.abs(x) / 400) & (np.abs(x) < 1200)
    before, after = (
        bandpass(each / record.samples.std(axis=1, keepdims=True), record.dt, f=(8, 16))[cone]
        for each in (record.samples, plain)
    )
    assert rms(after) < 0.75 * rms(before)
