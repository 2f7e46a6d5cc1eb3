from collections.abc import Iterator

import numpy as np

from su_py.cli import GATHER_KEY, PICKS, Job, Param, Program
from su_py.errors import DataError, warn
from su_py.methods.vsp.deconvolution import VspDeconvolution, deconvolve_vsp, direct_band
from su_py.options import show
from su_py.surveys import well
from su_py.surveys.auxiliaries import around_auxiliaries, geophone_blocks
from su_py.surveys.channels import components, name_traces
from su_py.surveys.first_breaks import FirstBreaks, header_picks, store_picks
from su_py.traces import DOWN_MARK, UP_MARK, Traces, alignment
from su_py.traces.gathers import gathers, label


def from_one_stream(gather: Traces) -> tuple[Traces, Traces]:
    up, down = (gather[gather.headers["mark"] == mark] for mark in (UP_MARK, DOWN_MARK))
    if not len(up) == len(down) == len(gather) / 2:
        raise DataError(
            "the downgoing field is needed too; pipe from suvspsep field=both, or give down=FILE or total=FILE"
        )
    up.set(mark=0)
    down.set(mark=0)
    return up, _matching(up, down, "the downgoing field")


def from_file(job: Job, up: Traces, others: Iterator[Traces]) -> tuple[Traces, Traces]:
    path = job.args.down or job.args.total
    if (other := next(others, None)) is None:
        raise DataError(f"{path} ends before the gather {label(up, job.args.key)}")
    other = _matching(up, other, path)
    return up, other.with_samples(other.samples - up.samples) if job.args.total else other


def _matching(up: Traces, other: Traces, name: str) -> Traces:
    same = up.samples.shape == other.samples.shape and np.allclose(up.start_times, other.start_times, rtol=0)
    if not same or any((up.headers[key] != other.headers[key]).any() for key in ("gelev", "dt", "fldr")):
        raise DataError(f"{name} must have the upgoing field's shots and levels, in its order and on its time axis")
    return other


def deconvolved(job: Job, up: Traces, down: Traces, first_breaks: FirstBreaks) -> Traces:
    args, dt, options = job.args, job.dt, job.options(VspDeconvolution)
    alignment.require_recorded(up)
    times = first_breaks(down if header_picks(up) is None else up.with_samples(down.samples))
    if (unpicked := np.isnan(times) & ~up.dead).any():
        if not np.isfinite(times).any():
            raise DataError(f"gather {label(up, args.key)}: no level has a first break; give picks=")
        warn(f"no first break on {name_traces(up, unpicked)}, so there is no direct wave to divide by; made zero")
    starts = up.start_times
    source = up if args.field == "up" else down
    result = np.zeros_like(up.samples)
    for rows in components(down):
        if not len(rows := rows[np.isfinite(times[rows])]):
            continue
        band = args.f or direct_band(down.samples[rows], dt, (times - starts)[rows] / dt)
        job.report(f"{label(up, args.key)}: f={show(band)}")
        result[rows] = deconvolve_vsp(
            source.samples[rows], down.samples[rows], dt, options.but(f=band), times=times[rows], start=starts[rows]
        )
    traces = up.with_samples(result)
    store_picks(traces, times)
    return traces


def run(job: Job) -> None:
    args = job.args
    if args.down:
        job.no_effect(["total"], "beside down=")
    first_breaks, path = job.first_breaks("peak"), args.down or args.total
    if path:
        job.refuse_if_split(f"each piece would read {path} from its start", "pipe from suvspsep field=both")
    others = gathers(geophone_blocks(job.file_blocks(path) if path else ()), args.key, args.maxgather * 1e6)

    def process(gather: Traces) -> Traces:
        return deconvolved(job, *(from_file(job, gather, others) if path else from_one_stream(gather)), first_breaks)

    job.write(around_auxiliaries(gather, process) for gather in job.gathers(with_auxiliaries=True))
    if next(others, None) is not None:
        raise DataError(f"{path} has more gathers than the input")


PROGRAM = Program(
    group="VSP",
    summary="deconvolve a VSP's upgoing field by its downgoing one",
    details="""
        At each level, designs the filter that turns the downgoing field into one zero-phase pulse of height 1 at the
        first break, and applies it to the upgoing field. That removes the source wavelet, the multiples from above the
        level and a reversed geophone's sign, and leaves events as high as their reflection coefficients.

        It reads both fields from suvspsep field=both. Or it reads the upgoing one alone, with down= or total=.
        A level with no first break is made zero, with a warning.
    """,
    params=[
        Param("down", str, "a file of the downgoing field", unset="in the input"),
        Param("total", str, "a file of the record before separation, in place of down="),
        VspDeconvolution,
        Param("field", str, "what to filter; down shows how well it works", "up", choices=("up", "down")),
        PICKS,
        GATHER_KEY,
    ],
    works="gather",
    example="susynvsp surface=free | suvspsep field=both | suvspdecon >reflections.su",
    reads=well.READS,
    writes="unscale mark",
)
