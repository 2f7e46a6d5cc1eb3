import os
import sys

import pytest

from su_py import programs
from tests.support import ROOT, fails, run


@pytest.fixture
def home(tmp_path):
    """A folder with `supy` as pip installs it, and one that stands for a partly built SU."""
    for name in ("bin", "su"):
        (tmp_path / name).mkdir()
    script = (
        f"#!{sys.executable}\nimport sys\nsys.path.insert(0, {str(ROOT)!r})\nfrom su_py.launch import main\nmain()\n"
    )
    for path, text in ((tmp_path / "bin/supy", script), (tmp_path / "su/susort", "#!/bin/sh\necho real\n")):
        path.write_text(text)
        path.chmod(0o755)
    return tmp_path


def at(home, command, **options):
    return run(f"PATH='{home}/bin:{home}/su'; {command}", cwd=home, **options)


def test_the_listing_names_every_program():
    words = run("supy").text.split()
    assert set(programs.names()) <= set(words)


def test_link_adds_what_path_lacks_and_the_links_run(home):
    added, left = at(home, "supy link").text.splitlines()
    wanted = [name for name in programs.namesakes() if name != "susort"]
    assert added == f"Added to {home}/bin: {' '.join(wanted)}"
    assert left == f"Left alone, already in {home}/su: susort"
    assert at(home, "suplane ntr=2 | sugethw key=tracl output=geom; susort").text == "1 \n2 \nreal\n"


def test_links_to_the_supy_of_a_checkout_run(tmp_path):
    path = f"{tmp_path}:{os.path.dirname(sys.executable)}"
    run(f"PATH='{path}'; '{ROOT}/bin/supy' link '{tmp_path}'")
    assert run(f"PATH='{path}'; suplane ntr=2 | sugethw key=tracl output=geom").text == "1 \n2 \n"


def test_link_overwrites_nothing_and_unlink_removes_only_links_to_supy(home):
    (home / "bin/suwind").write_text("mine, and not even executable")
    (home / "bin/sushw").symlink_to("nowhere")
    before = sorted(os.listdir(home / "bin"))
    assert f"already in {home}/bin: sushw suwind\n" in at(home, "supy link").text
    assert at(home, "supy link").text.startswith(f"Added to {home}/bin: none\n")
    assert "not links to supy: sushw suwind\n" in at(home, "supy unlink").text
    assert sorted(os.listdir(home / "bin")) == before
    assert (home / "bin/suwind").read_text() == "mine, and not even executable"


def test_a_new_folder_is_made_and_its_absence_from_path_is_noticed(home):
    assert "is not on PATH" in at(home, "supy link 'my links'", quiet=False).stderr
    assert len(at(home, "'my links/suplane' ntr=3").traces) == 3
    at(home, "supy unlink 'my links'")
    assert not os.listdir(home / "my links")


def test_links_whose_supy_has_gone_are_mended_or_removed(home):
    (home / "bin/suwind").symlink_to(home / "gone/supy")
    (home / "bin/susort").symlink_to(home / "gone/supy")
    said = at(home, "supy link").text
    assert f"Mended in {home}/bin: suwind\n" in said and f"since {home}/su has: susort\n" in said
    assert (home / "bin/suwind").samefile(home / "bin/supy") and at(home, "susort").text == "real\n"
    (home / "bin/suwind").unlink()
    (home / "bin/suwind").symlink_to(home / "gone/supy")
    at(home, "supy unlink")
    assert os.listdir(home / "bin") == ["supy"]


def test_mistakes(home):
    fails("supy lnk", 2, "did you mean link?")
    fails("supy link a b", 2, "one folder", cwd=home)
    fails("supy link -f", 2, "one folder", cwd=home)
    fails("supy link su/susort", 1, "cannot add links", cwd=home)
    fails("supy unlink absent", 1, "not a folder", cwd=home)
