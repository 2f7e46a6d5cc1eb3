import numpy as np
import pytest

from su_py import Traces
from tests.support import fails, run


def ones(start=0.0, **words):
    return Traces.from_samples(np.ones((3, 20)), 0.01, start, **{"offset": [-100, 100, 200], **words})


def zeros_of(result):
    return [np.flatnonzero(trace == 0).tolist() for trace in result.samples]


def spans(*pairs):
    return [list(range(*pair)) for pair in pairs]


@pytest.mark.parametrize(
    "options, expected",
    [
        ("xmute=0,150 tmute=0.12,0.18", spans((0, 0), (0, 6), (0, 8))),
        ("xmute=-100,200 tmute=0.2,0.26 mode=1", spans((10, 20), (14, 20), (16, 20))),
        ("xmute=-200,200 tmute=0.04,0.04 mode=2 linvel=2000 tm0=0.1", spans((3, 7), (3, 7), (8, 12))),
        ("xmute=0,200 tmute=0.02,0.02 mode=3 linvel=1250 tm0=0.12", spans((0, 0), (3, 5), (9, 11))),
        ("xmute=-100,200 tmute=0.15,0.21 twindow=0.02,0.08 mode=4", spans((4, 6), (6, 12), (7, 15))),
        ("hmute=sut", spans((0, 1), (0, 2), (0, 5))),
    ],
)
def test_each_mode_counts_from_delrt(options, expected):
    assert zeros_of(run(f"supy sumute {options}", ones(0.1, sut=[110, 120, 150]))) == expected


def test_the_taper_and_the_header_word():
    muted = run("supy sumute xmute=-100 tmute=0.02 ntaper=3", ones()).traces
    np.testing.assert_allclose(muted.samples[:, :6], [[0, 0, 0.25, 0.75, 1, 1]] * 3, atol=1e-6)
    assert muted.headers["muts"].tolist() == [20] * 3


def test_depth_sections_go_by_d1_and_f1():
    section = ones(trid=130)
    section.set(dt=0, d1=10, f1=20)
    assert zeros_of(run("supy sumute key=tracl xmute=1,3 tmute=50,90", section)) == spans((0, 3), (0, 5), (0, 7))


def test_the_curve_may_come_from_binary_files(tmp_path):
    np.float32([0, 200]).tofile(tmp_path / "x")
    np.float32([0.02, 0.1]).tofile(tmp_path / "t")
    (tmp_path / "text").write_text("0.02\n0.10\n")
    assert zeros_of(run("supy sumute nmute=2 xfile=x tfile=t", ones(), tmp_path)) == spans((0, 0), (0, 6), (0, 10))
    fails("supy sumute nmute=3 xfile=x tfile=t", 1, "2 binary floats", stdin=ones(), cwd=tmp_path)
    fails("supy sumute nmute=2 xfile=x tfile=text", 1, "binary floats", stdin=ones(), cwd=tmp_path)


@pytest.mark.parametrize(
    "options, phrase",
    [
        ("", "is required"),
        ("xmute=0,1 tmute=1", "one for each"),
        ("xmute=0,2,1 tmute=0,0,0", "rise"),
        ("xmute=0,200 tmute=0,200", "seconds"),
        ("xmute=0 tmute=0 mode=4", "twindow="),
        ("xfile=x tfile=t", "nmute="),
        ("hmute=sut mode=2", "mode=0"),
    ],
)
def test_mistakes_are_refused(options, phrase):
    fails(f"supy sumute {options}", 2, phrase, stdin=ones())
