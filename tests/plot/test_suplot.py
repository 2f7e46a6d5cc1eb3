import shlex

import numpy as np
import pytest
from matplotlib.image import imread

from su_py import Traces, write_su
from su_py.plot import panels
from tests.support import fails, noise, run


def svg(folder, arguments="", stdin=b""):
    run(f"suplot out=a.svg {arguments}", stdin, folder)
    return (folder / "a.svg").read_text()


@pytest.mark.parametrize(("name", "mark"), [("a.png", b"\x89PNG"), ("a.PDF", b"%PDF")])
def test_the_kind_of_picture_follows_its_name(tmp_path, name, mark):
    run(f"suplot out={name}", noise(), tmp_path)
    assert (tmp_path / name).read_bytes().startswith(mark)


@pytest.mark.parametrize(
    ("style", "words", "labels"),
    [
        ("wiggle", {"offset": 25 * np.arange(6)}, ["Offset (m)", "Time (s)"]),
        ("image gain=agc", {"gelev": -10 * np.arange(1, 7)}, ["Depth (m)"]),
        ("spectrum", {}, ["Frequency (Hz)", "dB"]),
        ("fk", {"offset": 25 * np.arange(6)}, ["Frequency (Hz)", "Wavenumber"]),
    ],
)
def test_axes_are_labelled_from_the_headers(tmp_path, style, words, labels):
    picture = svg(tmp_path, f"style={style}", noise(**words))
    assert all(label in picture for label in labels)


def test_names_and_titles_stay_text(tmp_path):
    name = r"$\frac{a$ [1].su"
    write_su(tmp_path / name, noise())
    picture = svg(tmp_path, f"{shlex.quote(name)} - diff=1 'title=$x^$'", noise())
    assert all(text in picture for text in (name, "$x^$", "difference"))


def pixels_of(folder, arguments, stdin=b""):
    run(f"suplot out=a.png {arguments}", stdin, folder)
    return imread(folder / "a.png")[..., :3]


def test_panels_share_one_scale_unless_asked(tmp_path):
    for name, size in (("loud", 1), ("quiet", 0.01)):
        write_su(tmp_path / name, Traces.from_samples(np.full((9, 50), size), 0.004))
    for scale, expected in (("shared", [0, 0.5]), ("each", [0, 0])):
        pixels = pixels_of(tmp_path, f"loud quiet style=image scale={scale}")
        width = pixels.shape[1]
        assert pixels[300, [width // 4, 3 * width // 4], 0] == pytest.approx(expected, abs=0.03)


def test_first_breaks_are_marked_in_red(tmp_path):
    def red(arguments):
        pixels = pixels_of(tmp_path, arguments, noise(unscale=0.5))
        return np.flatnonzero((pixels[..., 0] - pixels[..., 1] > 0.5).any(axis=1)) / len(pixels)

    assert red("").mean() == pytest.approx(0.25, abs=0.05)
    assert not len(red("picks=0"))


def test_a_long_input_is_thinned_evenly():
    blocks = (noise(700, 4, tracl=700 * block + np.arange(700)) for block in range(30))
    (panel,) = panels.collect(blocks, "", None, contiguous=False)
    assert panel.traces.headers["tracl"].tolist() == list(range(0, 21000, 16))
    assert "1 in 16" in panel.note


def test_refusals(tmp_path):
    fails("suplot", 2, "no display", "out=", stdin=noise())
    fails("suplot out=a.gif", 2, ".png", stdin=noise(), cwd=tmp_path)
    fails("suplot out=a.png tmin=50", 1, "tmin=", stdin=noise(), cwd=tmp_path)
    assert not list(tmp_path.iterdir())
