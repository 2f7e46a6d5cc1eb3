import contextlib
import os
import sys
from concurrent.futures import FIRST_COMPLETED, Future, ThreadPoolExecutor, wait

from su_py import programs
from su_py.cli import ANY_COUNT, Job, Key, OutputFile, Param, Program
from su_py.cli.runner import describe
from su_py.environment import BLAS_THREADS, SPLIT_KEY_VARIABLE, cores, default_threads
from su_py.errors import DataError, ParameterError
from su_py.flow import chain, inputs, recipe
from su_py.flow.census import checksum
from su_py.flow.chain import Stage
from su_py.flow.engines import Cluster, Engine, Local
from su_py.flow.lock import locked
from su_py.flow.messages import Relay
from su_py.flow.output import LARGEST_PIECE, USUAL_PIECES, Flow, Output, StillGrowing
from su_py.formats.text import read_lines

_SETTLE = 2.0
_MOST_FILES_AT_ONCE = 256


def stages_from(job: Job) -> tuple[Stage, ...]:
    """The chain, with whatever can be known to be wrong with it refused before any work."""
    args = job.args
    if (args.run is None) == (args.runfile is None):
        raise ParameterError("give the chain either as run='a | b' or in a file, as runfile=FILE")
    text = args.run or "\n".join(read_lines(args.runfile))
    known, stages = programs.names(), []
    for number, words in enumerate(chain.split_stages(text), 1):
        stage = chain.resolve(words, known, programs.namesakes())
        try:
            stages.append(as_declared(stage, programs.load(stage.name), args.key) if stage.name in known else stage)
        except ParameterError as error:
            raise ParameterError(f"stage {number} ({stage.name}): {error}") from None
    return tuple(stages)


def as_declared(stage: Stage, program: Program, key: str | None) -> Stage:
    """The stage, with what its program declares of how it may be cut and of the files that it writes."""
    works = program.works if stage.executable else program.works_by(program.parse(stage.arguments))
    if key and works == "stream":
        raise ParameterError("cannot be part of a split run, because it needs the whole input; run it before or after")
    outputs = tuple(param.name for param in program.all_params() if param.kind is OutputFile)
    return stage._replace(by_gather=works == "gather", outputs=outputs)


def flow_from(job: Job, stages: tuple[Stage, ...], at_once: int, shares_folder: bool) -> Flow:
    args = job.args
    # A worker runs as many pieces as it has threads, so each piece gets one.
    budget = default_threads() if os.environ.get("SU_PY_THREADS") or at_once == 1 else cores()
    threads = 1 if args.scheduler else max(1, budget // at_once)
    variables = dict.fromkeys(("SU_PY_THREADS", *BLAS_THREADS), str(threads))
    variables |= {SPLIT_KEY_VARIABLE: args.key or "", "SU_PY_ENDIAN": os.environ.get("SU_PY_ENDIAN", "")}
    # For scripts in the chain that call our programs.
    beside = [os.path.dirname(os.path.abspath(path)) for path in (sys.argv[0], sys.executable)]
    variables["PATH"] = os.pathsep.join(dict.fromkeys([*os.get_exec_path(), *beside]))
    made_by = {
        "stages": [("" if stage.executable else "supy ") + str(stage) for stage in stages],
        "files": {path: checksum(path) for stage in stages for path in recipe.files_read(stage)},
        "key": args.key,
        "piece": args.piece,
        "endian": variables["SU_PY_ENDIAN"] or None,
        "depends": recipe.named_dependences(args.depends or ()),
    }
    return Flow(
        stages, made_by, args.key, args.piece and args.piece * 1e6,
        by_gather=any(stage.by_gather for stage in stages), variables=variables,
        timeout=args.timeout, force=args.force, shares_folder=shares_folder, engine_name=args.scheduler or "local",
    )  # fmt: skip


def update_all(job: Job, flow: Flow, outputs: list[Output], engine: Engine, several: bool) -> int:
    """The number that failed. With only one file named, its failure is the run's."""
    sizes = {output: os.path.getsize(output.source) if os.path.exists(output.source) else 0 for output in outputs}
    total, done, failed = sum(sizes.values()), 0, 0
    waiting = outputs[::-1]
    running: dict[Future[None], Output] = {}
    relay = Relay(job.console.say, [stage.name for stage in flow.stages if not stage.executable])
    with contextlib.closing(relay), ThreadPoolExecutor(_MOST_FILES_AT_ONCE) as pool:
        try:
            while waiting or running:
                while waiting and len(running) < (1 if flow.key else min(engine.capacity(), _MOST_FILES_AT_ONCE)):
                    output = waiting.pop()
                    running[pool.submit(output.update, engine)] = output
                for future in wait(running, 0.1, FIRST_COMPLETED).done:
                    output = running.pop(future)
                    done += sizes[output]
                    for message in output.messages:
                        relay.add(message, f"{output.source}: " * several)
                    failed += not tell(job, output, future.exception(), several)
                job.console.progress(done + sum(output.consumed for output in running.values()), total)
        finally:
            flow.stop.set()
    return failed


def tell(job: Job, output: Output, error: BaseException | None, several: bool) -> bool:
    """Say how one file ended, and return False if it failed."""
    if error is None:
        job.report(f"{output.target}: {output.summary}")
    elif not isinstance(error, Exception) or (not several and not isinstance(error, DataError)):
        raise error
    elif not several:
        raise DataError(f"{output.source}: {error}")
    elif isinstance(error, StillGrowing):
        job.report(f"{output.source}: {error}")
    else:
        job.console.say(f"{output.source}: {describe(error)}")
        return False
    return True


def run(job: Job) -> None:
    args = job.args
    name, out = os.path.expanduser(getattr(args, "in")), os.path.expanduser(args.out)
    several, to_folder = inputs.is_pattern(name), out.endswith(os.sep) or os.path.isdir(out)
    _check(job, several, to_folder)
    stages, paths = stages_from(job), inputs.find_inputs(name)
    with contextlib.ExitStack() as held:
        targets, clashes = dict.fromkeys(paths, out), list[str]()
        if to_folder:
            os.makedirs(out, exist_ok=True)
            if several:
                held.enter_context(locked(os.path.join(out, ".suflow.lock"), out))
            targets, clashes = inputs.outputs_in(out, paths, args.suffix)
        growing = inputs.still_growing(
            list(targets), (_SETTLE if several else 0) if args.settle is None else args.settle
        )
        jobs = args.jobs or (default_threads() if args.key else 1)
        flow = flow_from(job, stages, jobs if args.key else max(1, min(jobs, len(targets))), to_folder)
        outputs = [Output(flow, source, target) for source, target in targets.items()]
        for output in outputs:
            if output.source in growing:
                tell(job, output, StillGrowing(), several)
        for clash in clashes:
            job.console.say(clash)
        failed = len(clashes)
        if ready := [output for output in outputs if output.source not in growing]:
            engine = Cluster(args.scheduler, args.retries, args.wait) if args.scheduler else Local(jobs)
            held.callback(engine.close)
            failed += update_all(job, flow, ready, engine, several)
        elif not several:
            raise ParameterError(f"in={name} is itself an output of this folder; choose another out=")
    if failed:
        raise DataError(f"{failed} of {len(targets) + len(clashes)} files failed")


def _check(job: Job, several: bool, to_folder: bool) -> None:
    args = job.args
    if several and not to_folder:
        raise ParameterError(f"in= may name several files, so out= must be a folder; write out={args.out}/")
    if not to_folder:
        job.no_effect(["suffix"], "unless out= is a folder")
    if os.sep in args.suffix:
        raise ParameterError(f"suffix={args.suffix} is the end of a file's name, such as .su")
    if not args.key:
        job.no_effect(["piece"], "without key=")
    if args.scheduler:
        job.no_effect(["jobs"], "with scheduler=, whose workers' threads set the number")
    else:
        job.no_effect(["retries", "wait"], "without scheduler=")
    if (args.jobs or 1) > 1 and not args.key and not several:
        raise ParameterError("jobs= needs key=, the header word at whose changes the input may be cut")


PROGRAM = Program(
    group="Running",
    summary="run a chain safely from cron, and spread it over cores or a Dask cluster",
    details="""
        Sends each input through a chain of programs, ours or any others. If a stage fails, the run names it and the
        old output stays. The output appears whole or not at all, with a JSON record beside it, and is not made again
        until the input, the chain, a file that it names or su_py's version changes. A lock keeps out a second run. No
        shell sees the chain or the names.

        With key=, the input is cut where that word changes, and the pieces run side by side and are joined in order.
        Finished pieces are kept, so that a stopped run resumes. The cuts do not depend on jobs= or scheduler=.

        Whoever can reach a Dask scheduler can run commands on its workers.
    """,
    params=[
        Param("in", str, "a file, a folder, or a quoted pattern such as 'incoming/*.dat'", required=True),
        Param("out", OutputFile, "a file, or a folder ending in /", required=True),
        Param("run", str, "the chain: programs joined by |"),
        Param("runfile", str, "a text file that holds the chain"),
        Param("key", Key, "cut the input where this header word changes", unset="no cuts"),
        Param("jobs", int, "pieces or files at once", low=1, high=256, unset="with key= the cores, up to 8; else 1"),
        Param(
            "piece",
            float,
            "least size of a piece",
            unit="MB",
            above=0,
            unset=f"1/{USUAL_PIECES} of the input, up to {LARGEST_PIECE / 1e6:g}",
        ),
        Param("scheduler", str, "a Dask scheduler's address, tcp://HOST:8786", unset="this machine"),
        Param("retries", int, "times that Dask tries a failed piece again", 1, low=0, high=100),
        Param("wait", float, "how long the cluster may be without workers", 600.0, "s", above=0),
        Param("timeout", float, "time limit for each input file", unit="s", above=0, unset="none"),
        Param(
            "settle",
            float,
            "leave a file for the next run if it changed this recently",
            unit="s",
            low=0,
            unset=f"{_SETTLE:g}; 0 for a file given by name",
        ),
        Param("suffix", str, "in a folder, what replaces each input's extension", ".su"),
        Param("force", bool, "make everything again", False),
        Param(
            "depends", str, "further files, folders or patterns whose change makes the output stale", count=ANY_COUNT
        ),
    ],
    works="nothing",
    computes=False,
    output="other",
    example="susynshot nshot=4 ntr=24 >line.su\n"
    "suflow in=line.su out=clean.su key=fldr run='sulwd vmin=220 | sutvsw f=10,80'",
    reads="that of key=",
)
