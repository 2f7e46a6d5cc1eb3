"""A real Dask scheduler and workers, all on 127.0.0.1."""

import asyncio
import contextlib
import json
import signal
import socket
import sys
from collections import Counter

import psutil
import pytest

from tests.flow.helpers import SHOTS, all_gone, background, calls, held, hidden, record, wait_for
from tests.support import ROOT, fails, run

DASK = f"{sys.executable} -m dask"
# suflow with its time limits for a silent peer cut short.
IMPATIENT = f"""{sys.executable} -c 'from su_py import launch; from su_py.flow import engines as e
{{}}; launch.main("suflow")'"""
LOCAL = "--host 127.0.0.1 --no-dashboard --dashboard-address 127.0.0.1:0 2>/dev/null"


class Cluster:
    def __init__(self, folder, stack, path=ROOT):
        self.folder, self.stack = folder, stack
        self.scheduler = self.start("scheduler --port 0 --scheduler-file scheduler.json", path)
        self.address = wait_for(self.announced)
        self.flow = f"suflow in=line.su out=out.su key=fldr scheduler={self.address}"

    def start(self, words, path):
        variables = {"PYTHONPATH": path, "DASK_TEMPORARY_DIRECTORY": self.folder}
        return self.stack.enter_context(background(f"{DASK} {words} {LOCAL}", self.folder, **variables))

    def announced(self):
        with contextlib.suppress(OSError, ValueError):
            return json.loads((self.folder / "scheduler.json").read_text())["address"]

    def add_worker(self, path=ROOT):
        return self.start(f"worker {self.address} --nthreads 1 --no-nanny", path)

    def ask(self, question, **details):
        from distributed import rpc

        async def call():
            async with rpc(self.address) as scheduler:
                return await getattr(scheduler, question)(**details)

        return asyncio.run(call())

    def workers(self):
        return list(self.ask("ncores"))

    def pieces(self):
        return list(self.ask("who_has"))

    def impatient_flow(self, limits):
        return self.flow.replace("suflow", IMPATIENT.format(limits), 1)


@pytest.fixture
def cluster(tmp_path_factory):
    with contextlib.ExitStack() as stack:
        yield Cluster(tmp_path_factory.mktemp("cluster"), stack)


def test_a_cluster_gives_the_same_bytes_and_reports_failures(line, tmp_path, cluster):
    cluster.add_worker(), cluster.add_worker()
    chain = "sutvsw f=10,80 | supy sustack key=fldr"
    run(f"{cluster.flow} run='{chain}'; suflow in=line.su out=serial.su key=fldr jobs=1 run='{chain}'")
    assert (tmp_path / "out.su").read_bytes() == (tmp_path / "serial.su").read_bytes()
    fails(f"""{cluster.flow} run='sh -c "echo no tape >&2; false"'""", 1, "stage 1 (sh)", "no tape")
    fails(f"{cluster.flow} run=sutvsw", 2, "give f=")
    assert (tmp_path / "out.su").read_bytes() == (tmp_path / "serial.su").read_bytes()
    run(f"suflow in='*.su' out=done/ settle=0 scheduler={cluster.address} run=./stage")
    assert len(calls(tmp_path)) == 3 and (tmp_path / "done/line.su").read_bytes() == line


def test_a_killed_workers_piece_goes_to_another(line, tmp_path, cluster):
    worker = cluster.add_worker()
    (tmp_path / "hold").write_text("3")
    with background(f"{cluster.flow} run=./stage", tmp_path) as flow:
        stage = held(tmp_path)
        assert psutil.Process(stage[0]).ppid() == worker.pid
        (tmp_path / "hold").unlink()
        worker.kill()
        assert all_gone(stage) and not (tmp_path / "out.su").exists()
        cluster.add_worker()
        assert (flow.wait(90), flow.stderr.read()) == (0, "")
    assert (tmp_path / "out.su").read_bytes() == line and not hidden(tmp_path)
    assert sorted(Counter(calls(tmp_path)).values()) == [1] * (SHOTS - 1) + [2]


@pytest.mark.parametrize("victim", ["run", "scheduler"])
def test_a_killed_run_leaves_no_work_behind_and_resumes_anywhere(line, tmp_path, cluster, victim):
    cluster.add_worker()
    (tmp_path / "hold").write_text("3")
    with background(f"{cluster.flow} run=./stage", tmp_path) as flow:
        stage = held(tmp_path)
        (flow if victim == "run" else cluster.scheduler).kill()
        assert flow.wait(90) == (-signal.SIGKILL if victim == "run" else 1)
        assert victim == "run" or ("scheduler" in (said := flow.stderr.read()) and said.count("\n") == 1)
    assert all_gone(stage) and not (tmp_path / "out.su").exists()
    run("rm hold; suflow in=line.su out=out.su key=fldr run=./stage")
    assert (tmp_path / "out.su").read_bytes() == line and record(tmp_path / "out.su")["pieces_resumed"] == 2


def test_no_workers_is_an_error_in_the_end(line, cluster):
    fails(f"{cluster.flow} wait=1 run=cat", 1, "no workers for 1 s")


@pytest.fixture
def without_su_py(tmp_path_factory):
    """A PYTHONPATH that hides su_py, wherever it is installed."""
    folder = tmp_path_factory.mktemp("bare")
    (folder / "su_py.py").write_text("raise ModuleNotFoundError(\"No module named 'su_py'\", name='su_py')")
    return folder


def test_a_worker_without_su_py_is_named(line, cluster, without_su_py):
    cluster.add_worker(without_su_py)
    (address,) = wait_for(cluster.workers)
    fails(f"{cluster.flow} run=cat", 1, f"Dask worker at {address} cannot import su_py")


def test_a_worker_without_su_py_that_joins_late_is_named_and_lives(line, tmp_path, cluster, without_su_py):
    with background(f"{cluster.flow} run=cat", tmp_path) as flow:
        pieces = wait_for(cluster.pieces)
        flow.send_signal(signal.SIGSTOP)  # so that the worker takes a piece before the run can ask it anything
        worker = cluster.add_worker(without_su_py)
        (address,) = wait_for(cluster.workers)
        wait_for(lambda: "task-erred" in str(cluster.ask("get_story", keys_or_stimuli=pieces)))
        flow.send_signal(signal.SIGCONT)
        assert flow.wait(60) == 1 and worker.poll() is None
        said = flow.stderr.read()
    assert f"Dask worker at {address} cannot import su_py" in said and said.count("\n") == 1


def test_a_frozen_worker_does_not_outlast_the_time_limit(line, cluster):
    worker = cluster.add_worker()
    wait_for(cluster.workers)
    worker.send_signal(signal.SIGSTOP)
    fails(f"{cluster.impatient_flow('e._WORKER_SECONDS = 0.2')} timeout=1 run=cat", 1, "time limit")


def test_a_frozen_scheduler_ends_the_run_and_refuses_the_next(line, tmp_path, cluster):
    # Only once it has connected, which may take long on a busy machine.
    shorten = "vars(e).update(_SCHEDULER_SECONDS=0.5, _CONNECT_SECONDS=0.2)"
    later = f"submit = e.Cluster.submit; e.Cluster.submit = lambda *given: {shorten} or submit(*given)"
    with background(f"{cluster.impatient_flow(later)} run=cat", tmp_path) as flow:
        wait_for(lambda: cluster.pieces() or flow.poll())
        cluster.scheduler.send_signal(signal.SIGSTOP)
        assert flow.wait(60) == 1
        said = flow.stderr.read()
    assert f"scheduler at {cluster.address} has stopped answering" in said and said.count("\n") == 1
    fails(
        f"{cluster.impatient_flow('e._SCHEDULER_SECONDS = 0.2')} run=cat", 1, "no Dask scheduler answers", "timed out"
    )


def test_a_scheduler_without_su_py_is_named(line, tmp_path_factory, without_su_py):
    with contextlib.ExitStack() as stack:
        cluster = Cluster(tmp_path_factory.mktemp("cluster"), stack, without_su_py)
        fails(f"{cluster.flow} run=cat", 1, f"scheduler at {cluster.address} cannot import su_py")


def test_no_scheduler(line):
    with socket.socket() as unused:
        unused.bind(("127.0.0.1", 0))
        address = f"tcp://127.0.0.1:{unused.getsockname()[1]}"
        suflow = IMPATIENT.format("e._CONNECT_SECONDS = 0.2")
        fails(f"{suflow} in=line.su out=out.su scheduler={address} run=cat", 1, "no Dask scheduler answers", address)
