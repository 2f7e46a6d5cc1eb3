"""A finished and an interrupted run of the release are taken up without complaint.

Another version of su_py may make the output again, so only the release's own must skip or resume.
"""

import json
import shutil
from pathlib import Path

import numpy as np

import su_py
from tests.support import fails, run, su_bytes

FILES = Path(__file__).with_name("files")
RECORD = json.loads((FILES / "doubled.su.json").read_text())
SAME_VERSION = RECORD["versions"]["su_py"] == su_py.__version__
CHAIN = "key=fldr run='supy sugain scale=2'"


def finish_run(folder):
    """Run the flow, check its output, and return its record."""
    shutil.copy(FILES / "spread-big.su", folder)
    run(f"suflow in=spread-big.su out=doubled.su {CHAIN}", cwd=folder)
    spread = su_py.read_su(FILES / "spread-big.su")
    assert (folder / "doubled.su").read_bytes() == su_bytes(spread.with_samples(np.float32(2) * spread.samples), "big")
    return json.loads((folder / "doubled.su.json").read_text())


def copy_finished_run(folder):
    for name in ("doubled.su", "doubled.su.json"):
        shutil.copy(FILES / name, folder)


def assert_same_keys(new, old):
    assert list(new)[: len(old)] == list(old)
    for key, value in old.items():
        assert isinstance(new[key], type(value)), key
        if isinstance(value, dict):
            assert_same_keys(new[key], value)


def test_a_finished_run_stands(tmp_path):
    copy_finished_run(tmp_path)
    record = finish_run(tmp_path)
    assert record == RECORD or (not SAME_VERSION and record["versions"]["su_py"] == su_py.__version__)


def test_a_record_still_keeps_another_input_from_overwriting_its_output(tmp_path):
    """This shows that the record is understood in any version, since one that is not counts as missing."""
    (tmp_path / "out").mkdir()
    copy_finished_run(tmp_path / "out")
    shutil.copy(FILES / "well.su", tmp_path / "doubled.su")
    fails(f"suflow in=doubled.su out=out/ {CHAIN}", 1, "spread-big.su", cwd=tmp_path)
    assert (tmp_path / "out/doubled.su").read_bytes() == (FILES / "doubled.su").read_bytes()


def test_an_interrupted_run_is_finished_and_its_record_keeps_the_released_keys(tmp_path):
    pieces = shutil.copytree(FILES / "pieces", tmp_path / ".doubled.su.pieces")
    record = finish_run(tmp_path)
    assert not pieces.exists()
    assert record["pieces_resumed"] in ((2,) if SAME_VERSION else (0, 2))
    assert_same_keys(record, RECORD)
    assert [record[key] for key in ("format", "chain", "pieces")] == ["su_py run record", "sugain scale=2", 3]
    for end in ("input", "output"):
        for key in ("path", "bytes", "sha256", "traces"):
            assert record[end][key] == RECORD[end][key]
