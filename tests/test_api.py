"""The public functions take, refuse and document what their methods declare."""

import doctest
import inspect
import re
import shlex
import shutil
import sys

import numpy as np
import pytest

import su_py
from su_py import DataWarning, ParameterError, programs
from tests.support import ROOT, noise, run

FUNCTIONS = [name for name in su_py.__all__ if inspect.isfunction(getattr(su_py, name))]
X = noise(12, 200).samples
TIMES = np.linspace(0.1, 0.2, 12)
# Each method's program, and the arguments that are no options.
CALLS = {
    "bandpass": ("subandpass", (X, 0.004), {"f": (10, 40)}),
    "level": ("sulevel", (X, 0.004), {}),
    "median_filter": ("sumedfilt", (X,), {}),
    "wavelet": ("suwavelet", (0.004,), {}),
    "whiten": ("sutvsw", (X, 0.004), {}),
    "deconvolve": ("sudecon", (X, [2, 1]), {}),
    "estimate_wavelet": ("suwavest", (X, 0.004), {}),
    "estimate_q": ("suqest", (X, 0.004), {}),
    "inverse_q": ("suinvq", (X, 0.004), {}),
    "spectral_deconvolve": ("suspecdecon", (X, 0.004), {}),
    "predictive_deconvolve": ("supef", (X, 0.004), {}),
    "shape_wavelet": ("sushape", (X, [2, 1], [1]), {}),
    "fx_deconvolve": ("sufxdecon", (X, 0.004), {}),
    "pick_first_breaks": ("sufirstbreak", (X, 0.004), {}),
    "separate_vsp": ("suvspsep", (X, 0.004), {}),
    "clean_vsp": ("suvspclean", (X, 0.004), {}),
    "deconvolve_vsp": ("suvspdecon", (X, X, 0.004), {"times": TIMES}),
    "corridor_stack": ("sucorridor", (X, 0.004), {"times": TIMES}),
    "time_depth": ("suvspvel", (1000 * TIMES, TIMES), {}),
    "remove_ground_roll": ("sulwd", (X, 0.004, 10), {}),
    "refraction_layers": ("surefrac", (0, 1000 * TIMES, TIMES), {}),
    "refraction_tomogram": ("sutomo", (0, 1000 * TIMES, TIMES), {}),
    "grm": ("sugrm", (X, X, 0.004), {"shots": (-5, 60), "geophones": 5 * np.arange(12)}),
}
IN_THE_SHELL = {"keep_mutes": "keepmute", ("shape_wavelet", "length"): "nshape"}
DATA = {"start", "times", "shots", "tmin", "tmax"}


@pytest.mark.parametrize("name", FUNCTIONS)
def test_a_docstring_lists_every_parameter_and_its_example_runs(name, tmp_path, monkeypatch):
    function = getattr(su_py, name)
    sections = re.findall(r"^(\w+)\n-+$", function.__doc__, re.M)
    assert sections == ["Parameters", "Returns", "Raises", *["Notes"] * ("Notes" in sections), "Examples"]
    assert "Notes" in sections or name.endswith(("_su", "_obspy"))
    listed = ", ".join(re.findall(r"^(\w[\w, ]*) : ", function.__doc__.partition("Returns\n")[0], re.M))
    assert listed.split(", ") == list(inspect.signature(function).parameters)

    monkeypatch.chdir(tmp_path)
    su_py.write_su("line.su", noise(24, 1000, 0.002))
    names = {"np": np, **{each: getattr(su_py, each) for each in su_py.__all__}}
    result = doctest.DocTestRunner().run(doctest.DocTestParser().get_doctest(function.__doc__, names, name, None, 0))
    assert result.attempted and not result.failed


def bad_values(param):
    values = [bound + step for bound, step in ((param.low, -1), (param.high, 1), (param.above, 0)) if bound is not None]
    values += {float: [np.nan, np.inf, "x"], int: [2.5, "x"], bool: [2, "x"], str: ["x"]}[param.kind]
    if isinstance(param.count, int):
        return [[value] * param.count for value in values] + [[30] * (param.count + 1)]
    return [[value] * max(param.count[0], 1) for value in values] if param.count else values


@pytest.mark.parametrize("name", CALLS)
def test_python_refuses_what_the_shell_refuses(name):
    program, arguments, named = CALLS[name]
    params = {param.name: param for param in programs.load(program).all_params()}
    keywords = inspect.signature(getattr(su_py, name)).parameters
    tried = 0
    for keyword in [key for key, each in keywords.items() if each.kind is each.KEYWORD_ONLY and key not in DATA]:
        param = params.get(IN_THE_SHELL.get((name, keyword)) or IN_THE_SHELL.get(keyword, keyword))
        for value in bad_values(param) if param and keyword != "picks" else ():
            with pytest.raises(ParameterError):
                param.parse(",".join(map(str, np.ravel(value))))
            with pytest.raises(ParameterError, match=f"^{keyword}="):
                getattr(su_py, name)(*arguments, **named | {keyword: value})
            tried += 1
    assert tried >= 4


@pytest.mark.parametrize(
    ("keywords", "error", "phrase"),
    [
        ({"dt": 0}, ParameterError, "dt=0: must be above 0"),
        ({"dt": None}, ParameterError, "not a number"),
        ({"dt": 0.004, "window": 200}, ParameterError, "times are in seconds"),
        ({"dt": 0.004, "nfiltt": 3}, TypeError, "did you mean nfilt"),
        ({}, TypeError, "dt"),
    ],
)
def test_a_bad_call_is_named(keywords, error, phrase):
    with pytest.raises(error, match=phrase):
        su_py.whiten(X, **keywords)


def test_a_missing_keyword_is_named():
    with pytest.raises(TypeError, match="missing keyword argument 'f'"):
        su_py.bandpass(X, 0.004)


def test_a_list_may_hold_arrays_of_no_axes():
    corners = [np.array(10.0), np.array(40.0)]
    assert np.array_equal(su_py.bandpass(X, 0.004, f=corners), su_py.bandpass(X, 0.004, f=(10, 40)))


def test_an_option_with_no_effect_is_a_warning_unless_it_has_its_default(recwarn):
    plain = su_py.whiten(X, 0.004, alpha=2, f=np.array([10, 60]), nfilt=np.int64(3), keep_mutes=np.True_)
    assert not recwarn
    with pytest.warns(DataWarning, match="alpha= has no effect with gain=envelope"):
        assert np.array_equal(su_py.whiten(X, 0.004, alpha=3, f=(10, 60), nfilt=3), plain)


def test_the_stub_is_current():
    made = run(f"{shlex.quote(str(ROOT))}/scripts/stub").text
    assert made == (ROOT / "su_py/__init__.pyi").read_text("utf-8"), "run scripts/stub >su_py/__init__.pyi"


def test_mypy_catches_a_callers_slips(tmp_path):
    from mypy import api

    (tmp_path / "caller.py").write_text(
        "import su_py\n"
        "su_py.whiten([1.0], dt=0.002, f=(10, 80), nfilt=4).shape\n"
        "su_py.remove_ground_roll([1.0], 0.002, 10, vmim=200)\n"
        "su_py.whiten([1.0], 0.002, nfilt='many')\n"
        "su_py.separate_vsp([1.0], 0.002).upgoing\n"
        "su_py.whitten\n"
    )
    with pytest.MonkeyPatch.context() as patch:
        patch.chdir(ROOT)  # for its settings and its cache
        said = api.run([str(tmp_path / "caller.py")])[0]
    assert re.findall(r"caller.py:(\d): error", said) == ["3", "4", "5", "6"], said


def test_the_manuals_new_program_works_in_the_shell_and_in_python(tmp_path):
    source = re.search(r"```python\n(.*?)```", (ROOT / "docs/architecture.md").read_text("utf-8"), re.S)[1]
    shutil.copytree(ROOT / "su_py", tmp_path / "su_py")
    (tmp_path / "su_py/programs/sulimit.py").write_text(source)
    package = tmp_path / "su_py/__init__.py"
    package.write_text(package.read_text().replace("_MODULES = {", '_MODULES = {"programs.sulimit": "limit",'))
    python = shlex.quote(sys.executable)
    clipped = run(f"{python} -m su_py sulimit most=0.5", noise(), tmp_path).samples
    assert np.array_equal(clipped, np.clip(noise().samples, -0.5, 0.5))
    script = (
        "import su_py; print(su_py.limit([3.0], most=2), su_py.limit.__doc__, flush=True); su_py.limit([3], most=0)"
    )
    said = run(f'{python} -c "{script}" 2>&1 || true', cwd=tmp_path).text
    assert said.startswith("[2.]") and "most : float, default 1.0" in said and "most=0: must be above 0" in said
