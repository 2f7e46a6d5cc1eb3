import numpy as np

from tests.support import fails, run


def test_a_plane_has_its_dip_width_and_pivot():
    samples = run("supy suplane npl=1 ntr=20 nt=50 dt=0.002 dip1=-1.5 len1=8 ct1=21 cx1=11", SU_PY_BLOCK=3).samples
    np.testing.assert_allclose(samples.sum(axis=1), np.abs(np.arange(20) - 10) <= 4)
    np.testing.assert_allclose(samples[6:15] @ np.arange(50), 20 - 0.75 * np.arange(-4, 5))


def test_the_taper_fades_two_traces_at_each_end():
    samples = run("supy suplane npl=1 ntr=10 len1=6 taper=1").samples
    np.testing.assert_allclose(samples.sum(axis=1), [0, 1 / 6, 1 / 3, 1, 1, 1, 1 / 3, 1 / 6, 0, 0], rtol=1e-6)


def test_a_steep_plane_leaves_the_section_and_does_not_wrap():
    samples = run("supy suplane npl=1 ntr=5 nt=10 len1=99 cx1=3 ct1=6 dip1=16").samples
    assert np.argwhere(samples).tolist() == [[1, 1], [2, 5], [3, 9]]


def test_liner_fixes_the_size_and_says_what_it_overrides():
    result = run("supy suplane liner=1 nt=100", quiet=False)
    assert result.samples.shape == (64, 64) and result.samples.sum() == 3 * 17
    assert "nt= has no effect" in result.stderr


def test_refusals():
    fails("supy suplane npl=4", 2, "from 1 to 3")
    fails("supy suplane dt=4", 2, "seconds")
