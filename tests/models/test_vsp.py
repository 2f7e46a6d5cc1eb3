import numpy as np
import pytest

from tests.support import fails, run

# Impedances of 2000 and 6000: a coefficient of 1/2, met after 0.2 s.
MODEL = "susynvsp thickness=400 velocity=2000,3000 density=1,2 depths=200,700 nt=1200"


def test_one_interface_under_a_free_surface():
    up, down = (run(f"{MODEL} surface=free field={field}").samples for field in ("up", "down"))
    assert down[0, [100, 500, 900]] == pytest.approx([1, -0.5, 0.25], abs=1e-3)
    assert up[0, [300, 700]] == pytest.approx([0.5, -0.25], abs=1e-3)
    assert down[1, [300, 700]] == pytest.approx([1.5, -0.75], abs=1e-3)
    assert not up[1].any()
    assert np.allclose(run(f"{MODEL} surface=free").samples, up + down, atol=1e-6)


def test_an_internal_multiple_from_a_table(tmp_path):
    (tmp_path / "layers.csv").write_text("Thickness;Velocity\n200;2000\n600;6000\n;2000\n")
    up = run("susynvsp layers=layers.csv depths=0 field=up", cwd=tmp_path).samples[0]
    assert up[[200, 400, 600]] == pytest.approx([0.5, -0.5 * 0.75, -(0.5**3) * 0.75], abs=1e-3)


@pytest.mark.parametrize(("preset", "spacing"), [("four", 35), ("eleven", 50)])
def test_the_presets_have_the_papers_geometry(preset, spacing):
    headers = run(f"susynvsp preset={preset}").traces.headers
    assert (headers["gelev"] / headers["scalel"]).tolist() == [spacing * (level + 1) for level in range(50)]


def test_noise_belongs_only_to_the_total_field():
    fails("susynvsp field=up snr=20", 2, "snr=")
