"""The public Python names of the release keep their signatures, and still take each keyword."""

import functools
import inspect
import io
import math
import pickle
import re
from operator import attrgetter
from pathlib import Path

import numpy as np
import pytest

import su_py
from tests.support import run, su_bytes

DT = 0.002
RECORDS = {
    "wavelet_phase": "name inside on outside",
    "separate_vsp": "up down times nmed left_out",
    "time_depth": "depth time vertical_time average_velocity interval_velocity rms_velocity",
    "grm": "x velocity time_depth depth depth_error elevation velocities faults v1 xy tab",
}


def read_signatures():
    text = re.sub(r"\n +", " ", Path(__file__).with_name("signatures.txt").read_text())
    return {
        name: inspect.signature(eval(f"lambda {parameters}: None", {"inf": math.inf}))
        for name, parameters in re.findall(r"^([\w.]+)\((.*)\)$", text, re.MULTILINE)
    }


SIGNATURES = read_signatures()
FUNCTIONS = [name for name in SIGNATURES if not name.startswith("Traces")]
METHODS = [name for name in FUNCTIONS if not name.endswith(("_su", "_obspy"))]


def positional(signature):
    return [name for name, each in signature.parameters.items() if each.kind is each.POSITIONAL_OR_KEYWORD]


def defaults(name):
    return {key: each.default for key, each in SIGNATURES[name].parameters.items() if each.default is not each.empty}


@pytest.mark.parametrize("name", SIGNATURES)
def test_a_released_signature_still_holds(name):
    released, today = SIGNATURES[name], inspect.signature(attrgetter(name)(su_py))
    assert positional(today)[: len(positional(released))] == positional(released)
    takes_any = any(each.kind is each.VAR_KEYWORD for each in today.parameters.values())
    for key, old in released.parameters.items():
        if old.kind is old.VAR_KEYWORD or (name == "remove_ground_roll" and key not in today.parameters):
            assert takes_any, key
        else:
            assert today.parameters[key].kind in (old.kind, old.POSITIONAL_OR_KEYWORD), key
            # These count levels. They still do so by default, but more of them where the levels are very close.
            is_chosen = (name, key) in (("time_depth", "levels"), ("corridor_stack", "deepest"))
            assert old.default is old.empty or is_chosen or today.parameters[key].default == old.default, key
    today.bind(**{key: None for key, old in released.parameters.items() if old.default is old.empty and key != "words"})


@pytest.mark.parametrize("name", [*FUNCTIONS, "Traces", "DataError", "ParameterError", "DataWarning"])
def test_a_released_name_is_public_and_can_be_sent_to_another_process(name):
    assert name in su_py.__all__ and name in dir(su_py)
    assert pickle.loads(pickle.dumps(getattr(su_py, name))) is getattr(su_py, name)


def test_errors_keep_their_base_classes():
    assert issubclass(su_py.DataError, ValueError) and issubclass(su_py.ParameterError, ValueError)
    assert issubclass(su_py.DataWarning, UserWarning)
    with pytest.raises(su_py.ParameterError):
        su_py.median_filter(np.ones((5, 5)), axis="sideways")
    with pytest.raises(su_py.DataError):
        su_py.median_filter(np.full((5, 5), np.nan))


def test_traces_keeps_its_attributes_and_methods():
    samples = [[1, 2, 3], [0, 0, 0], [4, 5, 6]]
    traces = su_py.Traces.from_samples(samples=samples, dt=DT, start=0.1, trid=[1, 1, 2])
    traces.set(offset=[10, 20, 30])
    assert (len(traces), traces.ns, traces.dt, traces.first) == (3, 3, DT, 0)
    assert (traces.samples.dtype, traces.samples.tolist()) == (np.float32, samples)
    assert traces.start_times == pytest.approx([0.1] * 3)
    assert (traces.dead.tolist(), traces.marked_dead.tolist()) == ([False, True, True], [False, False, True])
    for rows in (2, -1, slice(2, None), np.array([2]), traces.headers["offset"] > 25):
        assert (traces[rows].headers["offset"].tolist(), traces[rows].samples.tolist()) == ([30], [[4, 5, 6]])
    shorter = traces.with_samples(samples=np.ones((3, 2)))
    assert (shorter.headers["ns"].tolist(), shorter.headers["offset"].tolist()) == ([2] * 3, [10, 20, 30])
    assert su_py.Traces(headers=traces.headers, samples=samples, first=7).first == 7
    assert su_bytes(pickle.loads(pickle.dumps(traces))) == su_bytes(traces)


def test_reading_and_writing_take_every_released_keyword(tmp_path):
    traces, path = su_py.Traces.from_samples([[1, 2, 3], [4, 5, 6]], DT, offset=[10, 20]), tmp_path / "two.su"
    su_py.write_su(file=path, traces=traces, endian="little")
    assert path.read_bytes()[240:252] == np.array([1, 2, 3], "<f4").tobytes()
    (block,) = su_py.iter_su(file=io.BytesIO(path.read_bytes()), endian="little")
    through_obspy = su_py.from_obspy(stream=su_py.to_obspy(traces=traces, dt=DT))
    for copy in (su_py.read_su(file=str(path), endian="little"), block, through_obspy):
        assert su_bytes(copy) == path.read_bytes()


def pulses(times, frequency=30):
    """A trace for each time, with a Ricker wavelet there."""
    phase = (np.pi * frequency * (DT * np.arange(200) - np.asarray(times)[:, np.newaxis])) ** 2
    return (1 - 2 * phase) * np.exp(-phase)


@functools.cache
def calls():
    """For each method: what it requires, and then sets of keywords that between them hold all the rest."""
    depths, offsets, geophones = 100 + 20.0 * np.arange(12), 10.0 * np.arange(1, 13), 10.0 * np.arange(24)
    times = depths / 2000
    up, down = 0.2 * pulses(0.4 - times), pulses(times)
    well, noise = (
        {"samples": up + down, "dt": DT},
        {"samples": np.random.default_rng(0).normal(size=(12, 200)), "dt": DT},
    )
    shot = {"samples": pulses(np.full(12, 0.1)) + pulses(offsets / 400, 15), "dt": DT, "offsets": offsets}
    pair = run("susynrefrac ntr=24 dx=10 v2=4000 f=60 dt=0.001").samples
    distances = np.abs(geophones - [[-10], [240]])
    onsets = np.minimum(distances / 1500, distances / 4000 + 0.0185)
    shots = {"forward": pair[:24], "reverse": pair[24:], "dt": 0.001, "shots": (-10, 240), "geophones": geophones}
    series = {"samples": noise["samples"], "wavelet": [1, 0.5]}
    return {
        "bandpass": [
            noise | {"f": (20, 60)},
            {"type": "stop", "shape": "trapezoid", "width": 8, "keep_mutes": False},
            {"type": "notch", "harmonics": 2},
        ],
        "level": [noise, {"gain": "agc", "window": 0.1}, {"gain": "time", "alpha": 1, "beta": 0.5, "start": 0.1}],
        "wavelet": [
            {"dt": DT},
            {"type": "gabor", "f": 40, "length": 0.2, "phase": "minimum"},
            {"type": "ormsby", "f": (5, 10, 60, 80), "rotate": 30},
        ],
        "whiten": [
            noise,
            {"f": (10, 80), "nfilt": 4, "shape": "trapezoid", "flank": 0.2, "gain": "agc", "window": 0.1},
            {"gain": "time", "alpha": 1, "beta": 0.5, "start": 0.1, "level": "rms", "keep_mutes": False},
        ],
        "deconvolve": [
            series,
            {"origin": 1, "method": "wiener", "pnoise": 0.01, "nf": 20, "delay": 2, "keep_mutes": False},
            {"method": "sparse", "niter": 20},
        ],
        "deconvolve_separable": [{"array": np.eye(6), "kernel": np.outer([1, 0.5], [1, 0.25])}, {"origin": (0, 0)}],
        "wavelet_phase": [{"wavelet": [1, 0.5]}, {}],
        "spectral_deconvolve": [
            noise,
            {"f": (10, 80), "phase": "minimum", "smooth": 10, "pnoise": 0.01, "keep_mutes": False},
            {"tmin": 0.15, "tmax": 0.45, "start": 0.1},
        ],
        "predictive_deconvolve": [
            noise,
            {"minlag": 0.004, "maxlag": 0.04, "pnoise": 0.01, "design": (0.02, 0.38), "mix": (1, 0.5)},
        ],
        "shape_wavelet": [series | {"desired": [1, 0]}, {"length": 12, "pnoise": 0.01}],
        "fx_deconvolve": [well, {"fmin": 5, "fmax": 90, "twlen": 0.3, "taper": 0.05, "ntrw": 8, "ntrf": 3}],
        "median_filter": [
            {"samples": noise["samples"]},
            {"nmed": 3, "axis": "time", "root": True, "ends": "repeat", "keep_mutes": False},
        ],
        "pick_first_breaks": [
            well,
            {"start": 0.01, "positions": depths, "feature": "peak", "fpeak": 30, "tmin": 0.02, "tmax": times + 0.05},
        ],
        "separate_vsp": [
            well,
            {"times": times + 0.01, "depths": depths, "start": 0.01, "nmed": 5, "root": True, "passes": 1},
            {"method": "mean", "refine": False, "balance": False, "keep_mutes": False},
        ],
        "deconvolve_vsp": [
            {"up": up, "down": down, "dt": DT, "times": times},
            {"start": 0.0, "f": (10, 60), "length": 0.15, "pnoise": 0.01},
        ],
        "corridor_stack": [
            {"up": up, "dt": DT, "times": times},
            {"start": 0.0, "width": 0.08, "delay": 0.01, "deepest": 2},
        ],
        "time_depth": [{"depths": depths, "times": times}, {"offsets": 30, "source_depths": 5, "levels": 4}],
        "remove_ground_roll": [
            shot,
            {"start": 0.0, "vmin": 250, "vcut": 900, "backscatter": False, "cone": False, "balance": False},
            {"fmax": 60, "niter": 4, "nreweight": 1, "damp": 0.001, "maxmemory": 500, "path": "parabolic"},
            {"pmin": 0, "pmax": 0.004, "np": 12, "nkeep": 3, "half": 4, "step": 2, "taper": 0.5, "niter": 4},
            {"wavelet": "ricker", "fpeak": 20, "niter": 4},
        ],
        "grm": [
            shots,
            {
                "elevation": np.full(24, 10.0),
                "start": 0.0,
                "picks": list(onsets),
                "crossover": (45, 45),
                "window": 0.018,
            },
            {"v1": 1500, "v2": (4000, 4100), "faults": (120,), "xy": 10, "tab": 0.0805},
        ],
    }


def arrays(result):
    return [np.asarray(part) for part in (result if isinstance(result, tuple) else [result])]


@pytest.mark.parametrize("name", METHODS)
def test_a_method_takes_every_released_keyword(name):
    required, *option_sets = calls()[name]
    assert set(required).union(*option_sets) == set(SIGNATURES[name].parameters)
    for options in option_sets:
        result = getattr(su_py, name)(**required, **options)
        if name == "wavelet_phase":
            assert result.name == "minimum"
            continue
        first = getattr(result, RECORDS[name].split()[0]) if name in RECORDS else arrays(result)[0]
        assert np.isfinite(first).all() and first.any(), options


@pytest.mark.parametrize("name", [name for name in METHODS if name not in RECORDS])
def test_the_released_defaults_can_be_spelled_out(name):
    """This also reaches the defaults that a signature does not show."""
    method, required = getattr(su_py, name), calls()[name][0]
    for spelled, implied in zip(arrays(method(**required, **defaults(name))), arrays(method(**required)), strict=True):
        np.testing.assert_array_equal(spelled, implied)


@pytest.mark.parametrize("name", RECORDS)
def test_a_record_unpacks_into_its_released_fields(name):
    """Unpacking counts the items, so a later field has to be an attribute only."""
    record, fields = getattr(su_py, name)(**calls()[name][0], **defaults(name)), RECORDS[name].split()
    assert len(record) == len(list(record)) == len(fields)
    for place, (field, item) in enumerate(zip(fields, record, strict=True)):
        for same in (getattr(record, field), record[place], getattr(pickle.loads(pickle.dumps(record)), field)):
            np.testing.assert_array_equal(same, item, field)


def test_a_wavelet_unpacks_into_samples_and_the_index_of_time_zero():
    samples, origin = su_py.wavelet(DT)
    assert samples[origin] == pytest.approx(1)
