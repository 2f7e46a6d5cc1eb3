import signal
from collections import Counter

import numpy as np
import pytest

from su_py import read_su
from su_py.flow.chain import Stage
from su_py.flow.pieces import Task, make_piece
from tests.flow.helpers import SHOTS, all_gone, background, calls, held, hidden, record
from tests.support import fails, run, su_folders

SPLIT = "suflow in=line.su out=out.su key=fldr"


@pytest.mark.parametrize("options", ["jobs=1", "jobs=3", "jobs=2 piece=0.02"])
def test_pieces_give_the_bytes_of_the_plain_pipe(line, tmp_path, options):
    chain = "sumedfilt nmed=3 | sutvsw f=10,80"
    run(f"{SPLIT} {options} run='{chain}'")
    assert (tmp_path / "out.su").read_bytes() == run(chain, line).stdout
    assert record(tmp_path / "out.su")["pieces"] == (2 if "piece" in options else SHOTS)
    assert not hidden(tmp_path)


def test_a_stack_on_the_key_differs_only_in_its_running_number(line, tmp_path):
    run(f"{SPLIT} piece=0.02 run='supy sustack key=fldr'")
    split, whole = read_su(tmp_path / "out.su"), run("supy sustack key=fldr", line).traces
    assert split.headers["tracl"].tolist() == [1, 2, 3, 1, 2, 3]
    split.set(tracl=whole.headers["tracl"])
    assert np.array_equal(split.samples, whole.samples) and split.headers.tobytes() == whole.headers.tobytes()


def test_a_window_may_leave_pieces_empty(line, tmp_path):
    chain = "supy suwind key=fldr min=3 max=4 | sulevel"
    run(f"{SPLIT} piece=0.015 run='{chain}'")
    assert (tmp_path / "out.su").read_bytes() == run(chain, line).stdout


@pytest.mark.parametrize(
    ("chain", "status", "remedy"),
    [
        ("sutvsw", 2, "give f="), ("supy susort offset", 2, "before or after"), ("supy sustack", 2, "same key="),
        ("supy suwind count=3", 2, "select with key="), ("cksum", 1, "not sound SU"),
        ("supy suchw key1=fldr b=0 a=7 | sumedfilt", 1, "the chain changes fldr"),
    ],
)  # fmt: skip
def test_a_chain_whose_answer_would_depend_on_the_cut_is_refused(line, tmp_path, chain, status, remedy):
    fails(f"{SPLIT} piece=0.02 run='{chain}'", status, remedy)
    assert not (tmp_path / "out.su").exists() and not hidden(tmp_path)


def test_threads_are_shared_out(line, tmp_path):
    run(f"""{SPLIT} jobs=3 run='sh -c "echo $SU_PY_THREADS $OMP_NUM_THREADS >>calls; cat"'""", SU_PY_THREADS=7)
    assert calls(tmp_path) == ["2 2"] * SHOTS


def killed_in_the_fourth_piece(folder):
    (folder / "hold").write_text("4")
    with background(f"{SPLIT} jobs=1 run=./stage", folder) as process:
        stage = held(folder)
        process.send_signal(signal.SIGKILL)
    assert all_gone(stage) and not (folder / "out.su").exists()
    (folder / "hold").unlink()


def test_a_killed_run_resumes(line, tmp_path):
    killed_in_the_fourth_piece(tmp_path)
    run(f"{SPLIT} jobs=2 run=./stage")
    assert (tmp_path / "out.su").read_bytes() == line and not hidden(tmp_path)
    assert sorted(Counter(calls(tmp_path)).values()) == [1] * 5 + [2]
    assert record(tmp_path / "out.su")["pieces_resumed"] == 3


def test_a_piece_that_is_asked_for_twice_is_made_once(line, tmp_path):
    here = str(tmp_path)
    task = Task(0, (Stage("stage", (), f"{here}/stage"),), f"{here}/line.su", (0, len(line)), "fldr", here, here, {})
    first, second = (make_piece(task, lambda _: None) for _ in range(2))
    assert first == second and len(calls(tmp_path)) == 1


def test_a_damaged_piece_is_made_again(line, tmp_path):
    killed_in_the_fourth_piece(tmp_path)
    run(f"printf xx | dd of=$(echo .out.su.pieces/1-*) bs=1 seek=300 conv=notrunc 2>/dev/null; {SPLIT} run=./stage")
    assert (tmp_path / "out.su").read_bytes() == line and record(tmp_path / "out.su")["pieces_resumed"] == 2


def test_pieces_of_another_input_are_not_used(line, tmp_path):
    killed_in_the_fourth_piece(tmp_path)
    other = run("supy sugain scale=2", line).stdout
    (tmp_path / "line.su").write_bytes(other)
    run(f"{SPLIT} run=./stage")
    assert (tmp_path / "out.su").read_bytes() == other


def test_a_failing_piece_is_named_and_the_finished_ones_are_kept(line, tmp_path):
    command = f"""{SPLIT} jobs=1 run='./stage | sh -c "cat; test $(wc -l <calls) != 3"'"""
    fails(command, 1, "traces 9 to 12", "stage 2 (sh)")
    assert not (tmp_path / "out.su").exists()
    run(command)
    assert (tmp_path / "out.su").read_bytes() == line and record(tmp_path / "out.su")["pieces_resumed"] >= 2


@pytest.mark.parametrize(("kilobytes", "resumed"), [(4, 0), (30, SHOTS)])
def test_no_room_on_the_disk_for_a_piece_or_for_the_whole(line, tmp_path, kilobytes, resumed):
    (tmp_path / "out.su").write_text("old")
    fails(f"ulimit -f {kilobytes}; {SPLIT} run=cat", 1, "cannot write out.su")
    assert (tmp_path / "out.su").read_text() == "old"
    run(f"{SPLIT} run=cat")
    assert (tmp_path / "out.su").read_bytes() == line and record(tmp_path / "out.su")["pieces_resumed"] == resumed


def test_a_chain_of_sus_own_programs(line, tmp_path):
    for folder in su_folders():
        data = run(f"{folder}/suplane ntr=40 | {folder}/sushw key=fldr a=1 c=1 j=8").stdout
        (tmp_path / "line.su").write_bytes(data)
        chain = f"{folder}/suwind key=fldr min=2 | {folder}/sugain agc=1 wagc=0.05 | subandpass f=10,60"
        run(f"{SPLIT} run='{chain}'")
        assert (tmp_path / "out.su").read_bytes() == run(chain, data).stdout
        assert len(read_su(tmp_path / "out.su")) == 32
        fails(f"PATH={folder}:$PATH {SPLIT} run='susort offset'", 2, "whole input")
