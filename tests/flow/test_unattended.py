import hashlib
import os
import shutil
import signal
import sys

import pytest

from tests.flow.helpers import TRACE_BYTES, all_gone, background, calls, held, hidden, record
from tests.support import ROOT, fails, run, shell
from tests.terminal import at_terminal

FLOW = "suflow in=line.su out=out.su"


def test_the_output_is_the_pipes_and_the_record_describes_it(line, tmp_path):
    chain = "supy suwind key=fldr max=4 | sutvsw f=10,80"
    run(f"{FLOW} run='{chain}'")
    made = (tmp_path / "out.su").read_bytes()
    assert made == run(chain, line).stdout
    told = record(tmp_path / "out.su")
    assert (told["version"], told["chain"]) == (1, "suwind key=fldr max=4 | sutvsw f=10,80")
    assert (told["input"]["sha256"], told["input"]["traces"]) == (hashlib.sha256(line).hexdigest(), 24)
    assert (told["output"]["sha256"], told["output"]["traces"]) == (hashlib.sha256(made).hexdigest(), 16)
    assert told["started"] <= told["finished"] and told["seconds"] > 0 and "su_py" in told["versions"]
    assert not hidden(tmp_path)


@pytest.mark.parametrize(
    ("chain", "status", "phrases"),
    [
        ("sh -c 'head -c 2240; echo tape broke >&2; exit 3' | sulevel", 1, ["stage 1 (sh)", "status 3", "tape broke"]),
        ("cat | false | cat", 1, ["stage 2 (false)"]),
        ("cat | sh -c 'cat; kill -9 \\$\\$'", 1, ["stage 2 (sh) was killed"]),
        ("sh -c 'head -c 2240; kill -PIPE \\$\\$' | cat", 1, ["stage 1 (sh) was killed"]),
        ("cat | subandpass f=10,900", 2, ["stage 2 (subandpass)", "Nyquist"]),
        ("sutvsw nflit=3", 2, ["stage 1 (sutvsw)", "nfilt="]),
        ("sutvws", 2, ["not found", "sutvsw"]),
        ("head -c 5000", 1, ["not sound SU", "cut"]),
        ("head -c 1000", 1, ["not sound SU", "cut"]),
        ("true", 1, ["wrote nothing"]),
    ],
)
def test_a_failure_is_named_and_the_old_output_survives(line, tmp_path, chain, status, phrases):
    (tmp_path / "out.su").write_text("old")
    fails(f'{FLOW} run="{chain}"', status, *phrases)
    assert (tmp_path / "out.su").read_text() == "old"
    assert not hidden(tmp_path) and not (tmp_path / "out.su.json").exists()


@pytest.mark.parametrize("first", ["cat", "sulevel", "sh -c 'cat; exit \\$?'"])
def test_a_stage_that_stops_reading_early_is_no_failure(line, tmp_path, first):
    (tmp_path / "line.su").write_bytes(line * 100)
    run(f'{FLOW} run="{first} | supy suwind count=2"')
    assert (tmp_path / "out.su").stat().st_size == 2 * TRACE_BYTES


@pytest.mark.parametrize("chain", ["supy sustrip", "supy sugethw key=tracl", "suexport format=segy out=/dev/stdout"])
def test_the_output_need_not_be_su(line, tmp_path, chain):
    run(f"{FLOW} run='{chain}'")
    assert (tmp_path / "out.su").read_bytes() == run(chain, line).stdout
    assert record(tmp_path / "out.su")["output"]["traces"] is None


def test_a_cut_input_fails_even_if_no_stage_notices(line, tmp_path):
    (tmp_path / "line.su").write_bytes(line[:-100])
    fails(f"{FLOW} run='head -c {TRACE_BYTES}'", 1, "line.su", "cut", "trace 24")


def test_finished_work_is_skipped_until_something_changes(line, tmp_path):
    (tmp_path / "gain.par").write_text("scale=2")
    (tmp_path / "chain").write_text("./stage |  # copy\r\nsupy sugain par=gain.par\r\n", "utf-16")
    steps = [
        (":", 1), (":", 0), ("touch line.su; cp out.su copy; mv copy out.su", 0),
        ("printf x | dd of=line.su bs=1 seek=300 conv=notrunc 2>/dev/null", 1), ("echo scale=3 >gain.par", 1),
        ("echo >>stage", 1), ("echo ./stage >chain", 1), ("printf x >>out.su", 1), ("rm out.su", 1),
        ("echo '{' >out.su.json", 1), (":", 0),
    ]  # fmt: skip
    for change, expected in steps:
        before = len(calls(tmp_path))
        run(f"{change}; {FLOW} runfile=chain")
        assert len(calls(tmp_path)) - before == expected, change
    run(f"{FLOW} runfile=chain force=1")
    assert len(calls(tmp_path)) == before + 1


def test_a_json_file_that_is_not_our_record_is_not_overwritten(line, tmp_path):
    (tmp_path / "out.su.json").write_text('{"survey": "mine"}')
    fails(f"{FLOW} run=cat", 1, "not a run record")
    (tmp_path / "out.su.json").write_text('{"format": "su_py run record", "version": 2}')
    fails(f"{FLOW} run=cat", 1, "version 2")


@pytest.mark.parametrize("number", [signal.SIGTERM, signal.SIGINT, signal.SIGHUP, signal.SIGKILL])
def test_the_lock_and_the_stages_die_with_the_run(line, tmp_path, number):
    (tmp_path / "hold").write_text("1")
    with background(f"{FLOW} run='./stage | cat'", tmp_path) as first:
        stage = held(tmp_path)
        fails(f"{FLOW} run='./stage | cat'", 1, "locked by another run", str(first.pid))
        first.send_signal(number)
        assert (first.wait(30), first.stderr.read()) == (-number, "")
    assert all_gone(stage) and not (tmp_path / "out.su").exists()
    run(f"rm hold; {FLOW} run='./stage | cat'")
    assert (tmp_path / "out.su").read_bytes() == line and not hidden(tmp_path)


def test_the_time_limit_ends_even_a_stage_that_ignores_signals(line, tmp_path):
    fails(f"""{FLOW} timeout=1 run='sh -c "trap \\"\\" TERM; echo $$ >held; sleep 600"'""", 1, "time limit")
    assert all_gone(held(tmp_path)) and not (tmp_path / "out.su").exists()


def test_a_folder_of_files_with_one_bad_and_one_still_open(line, tmp_path):
    names = ["a b.dat", "$(touch pwned);'.dat", "[x]-f=1.dat", "bad.dat", "open.dat"]
    (tmp_path / "in").mkdir()
    for name in names:
        (tmp_path / "in" / name).write_bytes(b"field notes\n" if name == "bad.dat" else line)
    command = "suflow in='in/*.dat' out=done/ jobs=2 settle=0 run='suimport | ./stage'"
    with open(tmp_path / "in/open.dat", "ab"):
        result = shell(command)
    assert result.status == 1 and "in/bad.dat: stage 1 (suimport)" in result.stderr and "1 of 5" in result.stderr
    assert sorted(path.stem for path in tmp_path.glob("done/*.su")) == sorted(name[:-4] for name in names[:3])
    before = len(calls(tmp_path))
    run(f"rm in/bad.dat; {command}")
    assert len(calls(tmp_path)) == before + 1 and (tmp_path / "done/open.su").read_bytes() == line
    assert not (tmp_path / "pwned").exists() and not hidden(tmp_path / "done")


def test_a_file_that_is_young_or_grows_is_left_for_next_time(line, tmp_path):
    run("suflow in='*.su' out=done/ settle=600 run=cat")
    run("""suflow in='*.su' out=done/ settle=0 run='sh -c "cat; head -c 2240 line.su >>line.su"'""")
    assert not os.listdir(tmp_path / "done")
    fails(f"""{FLOW} run='sh -c "cat; head -c 2240 line.su >>line.su"'""", 1, "still being written")
    assert not (tmp_path / "out.su").exists()


def test_two_inputs_never_share_an_output(line, tmp_path):
    run("mkdir in; cp line.su in/a.dat; suflow in=in out=done/ settle=0 run=cat; head -c 2240 line.su >in/a.sgy")
    assert "another input would also make a.su" in shell("suflow in=in out=done/ settle=0 run=cat").stderr
    assert "was made from" in shell("rm in/a.dat; suflow in=in out=done/ settle=0 run=cat").stderr
    assert (tmp_path / "done/a.su").read_bytes() == line


def test_outputs_beside_the_inputs_are_not_taken_as_inputs(line, tmp_path):
    for _ in range(2):
        run("suflow in='*.su' out=./ suffix=.white.su settle=0 run=./stage")
    assert len(calls(tmp_path)) == 1


@pytest.mark.parametrize(
    ("words", "status", "phrase"),
    [
        ("in=line.su out=line.su", 2, "not the input itself"), ("in=line.su out=/dev/null", 2, "ordinary file"),
        ("in=gone.su out=o.su", 1, "No such file"), ("in='gone/*.su' out=d/", 1, "no folder gone"),
        ("in='*.su' out=o.su", 2, "must be a folder"), ("in=line.su out=gone/o.su", 1, "no folder"),
        ("in=line.su out=o.su jobs=2", 2, "needs key="), ("in=stage out=o.su key=fldr", 1, "needs sound SU"),
    ],
)  # fmt: skip
def test_bad_calls(line, tmp_path, words, status, phrase):
    fails(f"suflow {words} run=cat", status, phrase)
    assert (tmp_path / "line.su").read_bytes() == line


def test_our_programs_are_found_under_crons_path(line, tmp_path):
    run(f"env -i PATH=/usr/bin:/bin {sys.executable} {ROOT}/bin/{FLOW} run='sugain scale=2 | sulevel'")
    assert (tmp_path / "out.su").read_bytes() == run("supy sugain scale=2 | sulevel", line).stdout


def test_a_finished_folder_can_be_moved(line, tmp_path):
    run("mkdir a; cp line.su a; cd a; suflow in=line.su out=out.su run=cat")
    shutil.copytree(tmp_path / "a", tmp_path / "b")
    assert "up to date" in shell("cd b; suflow in=line.su out=out.su run=cat verbose=1").stderr


def test_a_stages_warning_is_passed_on(line):
    assert "subandpass: warning" in run(f"{FLOW} run='subandpass f=10,50 dt=0.002'", quiet=False).stderr


def test_long_work_shows_progress_at_a_terminal(line):
    status, shown = at_terminal(f"""{FLOW} run='sh -c "cat; sleep 2.6"'""")
    assert status == 0 and "100%|" in shown
