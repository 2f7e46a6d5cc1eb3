import re

import numpy as np
import pytest

from su_py import grm
from su_py.traces.geometry import scaled
from tests.programs.field_picks import sgt_picks
from tests.support import fails, run, shared

# A level refractor 15 m down, for which everything is known in closed form.
FLAT = "susynrefrac relief=0 v2=4000 ntr=49"
TIME_DEPTH = 15 * np.sqrt(1 / 1500**2 - 1 / 4000**2)


def profile(command, stdin=b"", cwd=None, quiet=True):
    """The table, and the values in the # lines."""
    text = run(command, stdin, cwd, quiet).text
    table = np.genfromtxt([line for line in text.splitlines() if line[0] != "#"], names=True, delimiter=",")
    return table, {name: np.array(value.split(","), float) for name, value in re.findall(r"^# (\w+)=(\S+)", text, re.M)}


def depth_error(table, model_path):
    model = np.genfromtxt(model_path, names=True, delimiter=",")
    return np.sqrt(np.mean((table["depth"] - np.interp(table["x"], model["x"], model["depth"])) ** 2))


def peak_times(traces):
    return traces.start_times + traces.dt * traces.samples.argmax(axis=1)


@pytest.fixture(scope="module")
def flat():
    return run(FLAT).traces


def test_least_times_over_a_level_refractor_are_the_textbook_ones(tmp_path):
    run(f"{FLAT} times=times.csv", cwd=tmp_path)
    sx, gx, times = np.loadtxt(tmp_path / "times.csv", delimiter=",", skiprows=1).T
    assert times == pytest.approx(np.minimum(abs(gx - sx) / 1500, abs(gx - sx) / 4000 + 2 * TIME_DEPTH), abs=5e-6)


def test_least_times_are_reciprocal_over_rough_ground(tmp_path):
    run("susynrefrac shots=0,300 elev=0,4,1 times=times.csv", cwd=tmp_path)
    times = np.loadtxt(tmp_path / "times.csv", delimiter=",", skiprows=1)[:, 2]
    assert times[60] == pytest.approx(times[61], abs=1e-8) and times[60] > 0.08


def test_the_independent_synthetic(tmp_path):
    table, chosen = profile("sugrm v1=1500 plot=sheet.png", shared("truth/refraction.su"), tmp_path)
    assert chosen["v2"] == pytest.approx([4000, 5000], rel=0.02) and chosen["faults"] == pytest.approx([120], abs=10)
    assert chosen["xy"] in (10, 15) and chosen["tab"] == pytest.approx(0.10531, abs=0.001)
    assert depth_error(table, shared("truth/refraction.model.csv")) < 0.6
    assert (tmp_path / "sheet.png").read_bytes().startswith(b"\x89PNG")


@pytest.mark.parametrize(
    ("model", "v2", "faults"),
    [
        ("snr=30", [4000, 5000], [150]),
        ("shots=-60,360 snr=40", [4000, 5000], [150]),
        ("elev=0,3,5,2,0", [4000, 5000], [150]),
        ("snr=40", [4500], []),
        ("preset=random seed=11 snr=35", [4200], []),
        ("preset=random seed=12 snr=35 faults=130", [5000, 3800], [130]),
        ("v1=400 depth=5 dx=2 ntr=48 f=100 snr=40", [1800, 2600], [47]),
    ],
)
def test_other_models(model, v2, faults, tmp_path):
    v1 = "v1=1500" if "shots" in model else ""
    command = f"susynrefrac {model} v2={','.join(map(str, v2))} model=model.csv | sugrm {v1}"
    table, chosen = profile(command, cwd=tmp_path)
    assert chosen["v2"] == pytest.approx(v2, rel=0.02) and chosen.get("faults", []) == pytest.approx(faults, abs=10)
    assert depth_error(table, tmp_path / "model.csv") < 0.6
    assert ("elevation" in table.dtype.names) == ("elev" in model)


def test_the_field_survey_against_its_authors_picks():
    folder, picks = shared("field/refraction-a"), sgt_picks(shared("field/refraction-a/field_example_01.sgt"))
    table, chosen = profile(f"suimport {folder}/*.dat | sugrm", quiet=False)
    assert chosen["shots"].tolist() == [-4, 96] and chosen["v2"] == pytest.approx([2020], rel=0.08)
    x = np.arange(0, 93, 4.0)
    theirs = np.interp(table["x"], x, [(picks[-4, place] + picks[96, place] - 0.090) / 2 for place in x])
    assert len(table) >= 13 and np.abs(table["time_depth"] - theirs).max() < 0.002
    far = profile(f"suimport {folder}/*.dat | sugrm shots=-20,112 v1=340")[1]
    assert far["v2"] == pytest.approx([2150], rel=0.08)


def test_the_velocity_section_its_spectrum_and_the_time_depth_section(flat):
    section = run("sugrmvel xy=0,10", flat).traces
    g = (scaled(section.headers, "sx") + scaled(section.headers, "gx")) / 2
    assert set(section.headers["fldr"]) == {1, 2} and section.dt == flat.dt / 2
    assert peak_times(section) == pytest.approx((g + 5) / 4000 + TIME_DEPTH, abs=3e-4)
    for measure in ("covariance", "semblance"):
        spectrum = run(f"sugrmspec vmin=3000 vmax=6000 dv=100 measure={measure}", section).samples[:31]
        row, column = np.unravel_index(spectrum.argmax(), spectrum.shape)
        assert row == 10 and column * section.dt == pytest.approx(TIME_DEPTH, abs=5e-4)
    assert peak_times(run("sugrmdepth", flat).traces) == pytest.approx(TIME_DEPTH, abs=3e-4)


def test_a_halved_interval_that_is_no_whole_microsecond():
    assert run(f"{FLAT} dt=0.000125 | sugrmdepth").traces.dt == pytest.approx(62.5e-6)


def test_a_level_refractor_cannot_tell_one_xy_from_another():
    result = run(f"{FLAT} shots=-80,320 | sugrm", quiet=False)
    assert "the data cannot tell" in result.text and "give v1=" in result.stderr and ",nan," in result.text


def test_every_choice_can_be_given(flat):
    tab = 250 / 4000 + 2 * TIME_DEPTH + 0.002
    table, chosen = profile(f"sugrm v1=1400 v2=3900,4100 faults=100 xy=20 tab={tab} crossover=70 window=0.012", flat)
    assert [chosen[name][0] for name in ("v1", "xy", "faults", "crossover")] == [1400, 20, 100, 70]
    assert table["velocity"].tolist() == np.where(table["x"] < 100, 3900, 4100).tolist()
    assert table["time_depth"] == pytest.approx(TIME_DEPTH - 0.001, abs=3e-4)


def test_order_delay_and_bad_traces_make_no_difference(flat):
    spoilt = flat.with_samples(np.pad(flat.samples, ((0, 0), (80, 0))))
    spoilt.set(delrt=-20)
    spoilt.samples[20] *= -1
    spoilt.samples[75] = 0
    table, chosen = profile("sugrm", spoilt[np.random.default_rng(0).permutation(98)])
    assert table["depth"] == pytest.approx(15, abs=0.3) and chosen["v2"] == pytest.approx([4000], rel=0.005)


def test_the_true_times_as_picks(flat, tmp_path):
    table = profile(f"{FLAT} times=times.csv | sugrm picks=times.csv", cwd=tmp_path)[0]
    assert table["time_depth"] == pytest.approx(TIME_DEPTH, abs=2e-4)


def test_from_python(flat):
    result = grm(flat.samples[:49], flat.samples[49:], flat.dt, shots=(-5, 245), geophones=5.0 * np.arange(49))
    assert result.depth == pytest.approx(15, abs=0.3) and result.v1 == pytest.approx(1500, rel=0.02)


@pytest.mark.parametrize(
    ("command", "status", "phrase"),
    [
        (f"{FLAT} shots=-5", 1, "one shot only"),
        (f"{FLAT} shots=-50,-5", 1, "one side"),
        (f"({FLAT} shots=-5 nt=900; {FLAT} fx=500 shots=745 nt=900)", 1, "no geophones in common"),
        (f"{FLAT} | supy sushw key=sx,gx a=0,0", 1, "sugeometry"),
        (f"{FLAT} depth=60", 1, "refracted arrivals in common"),
        (f"{FLAT} | sugrmvel", 1, "already a GRM section"),
    ],
)
def test_refusals(command, status, phrase):
    fails(f"{command} | sugrm", status, phrase)
