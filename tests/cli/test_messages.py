import numpy as np
import pytest

from su_py.traces import concatenate
from tests.properties.records import csv_columns
from tests.support import fails, noise, run
from tests.surveys.records import VELOCITY, shot, well


@pytest.mark.parametrize("words", ["f=10, 80", "f=10 ,80", "f=10 80"])
def test_a_space_in_a_list_is_named(words):
    fails(f"sutvsw {words}", 2, "no space", "f=10,80", stdin=noise())


def test_a_choice_may_be_in_capitals():
    assert run("sutvsw f=10,80 level=RMS", noise()).stdout == run("sutvsw f=10,80 level=rms", noise()).stdout


def test_a_warning_for_every_gather_is_counted():
    pairs = noise(200, 64, fldr=np.arange(200) // 2, offset=np.resize([10, 20], 200))
    lines = run("sulwd", pairs, quiet=False).stderr.splitlines()
    assert len(lines) == 4 and "and 97 more like: gather fldr=" in lines[-1]


def test_a_position_is_in_metres_whatever_its_scalar():
    one_shot = noise(3, sx=[125, 1250, 125], scalco=[-10, -100, -10], offset=[1, 2, 3])
    (line,) = run("sulwd key=sx", one_shot, quiet=False).stderr.splitlines()
    assert "gather sx=12.5 m " in line


def test_a_shot_that_the_table_leaves_out_does_not_stop_the_run(tmp_path):
    (tmp_path / "p.csv").write_text("fldr,tracf,time\n" + "".join(f"2,{n},0.05\n" for n in range(1, 9)))
    shots = concatenate([shot(10.0 * np.arange(1, 9), fldr=fldr) for fldr in (1, 2, 3)])
    result = run("sufirstbreak picks=p.csv", shots, tmp_path, quiet=False)
    assert result.traces.headers["unscale"].reshape(3, 8)[:, 0] == pytest.approx([0, 0.05, 0])
    assert "traces 1-8" in result.stderr and "traces 17-24" in result.stderr
    fails("sufirstbreak picks=p.csv", 1, "lists none", stdin=shots[:8], cwd=tmp_path)


def test_a_well_that_the_table_leaves_out_is_skipped_or_picked(tmp_path):
    rows = "".join(f"2,{depth},{depth / VELOCITY}\n" for depth in -well().headers["gelev"])
    (tmp_path / "p.csv").write_text("fldr,depth,time\n" + rows)
    wells = concatenate([well(fldr=1), well(fldr=2)])
    result = run("suvspvel picks=p.csv", wells, tmp_path, quiet=False)
    assert set(csv_columns(result.text)["fldr"]) == {2} and "fldr=1 has no first break" in result.stderr
    result = run("suvspsep picks=p.csv", wells, tmp_path, quiet=False)
    assert "picked here" in result.stderr and np.allclose(*result.samples.reshape(2, -1), atol=0.02)
