import numpy as np

from su_py.arrays import Array
from su_py.cli import ANY_COUNT, Job, Key, Param, Program
from su_py.dsp.rounding import nearest
from su_py.errors import DataError, ParameterError
from su_py.formats.floats import binary_floats
from su_py.methods import muting
from su_py.traces import MAX_SAMPLES, Traces

ABOVE, BELOW, LINE, HYPERBOLA, POLYGON = range(5)
_DEPTH_TRID = 130
_LATEST_IN_HEADER = 32.767


def values(job: Job, listed: str, filed: str, count: int | None = None) -> Array:
    """One of the curve's lists, from the command line or from a file."""
    args = job.args
    if job.one_of(listed, filed) == listed:
        found = np.array(getattr(args, listed))
    elif args.nmute is None:
        raise ParameterError(f"{filed}= needs nmute=, the number of values to read")
    else:
        found = binary_floats(filed, getattr(args, filed), args.nmute)
    if count not in (None, len(found)):
        raise ParameterError(f"{listed}= has {len(found)} values for {count} positions; give one for each")
    return found


def curve(job: Job, listed: str, filed: str) -> muting.Curve:
    positions = values(job, "xmute", "xfile")
    return muting.Curve(positions, values(job, listed, filed, len(positions)))


def check_arguments(job: Job) -> None:
    args = job.args
    if args.mode not in (LINE, HYPERBOLA):
        job.no_effect(["linvel", "tm0"], f"with mode={args.mode}")
    if args.mode != POLYGON:
        job.no_effect(["twindow", "twfile"], f"with mode={args.mode}")
    if args.linvel == 0:
        raise ParameterError("linvel=0: the velocity must not be 0")
    if job.one_of("xmute", "xfile", "hmute") == "hmute":
        if args.mode > BELOW:
            raise ParameterError("hmute= gives one time a trace, so it goes with mode=0 or mode=1")
        job.no_effect(["tmute", "tfile", "nmute", "key"], "with hmute=")
    elif not (args.xfile or args.tfile or args.twfile):
        job.no_effect(["nmute"], "without xfile= and tfile=")


def run(job: Job) -> None:
    args = job.args
    check_arguments(job)
    times_at = None if args.hmute else curve(job, "tmute", "tfile")
    widths_at = curve(job, "twindow", "twfile") if args.mode == POLYGON else None
    first = job.head(1).headers[0]
    in_depth = first["trid"] == _DEPTH_TRID
    step = (args.dt or float(first["d1"])) if in_depth else job.dt
    if not step > 0:
        raise DataError("the traces are in depth (trid=130) but d1 holds no interval; give dt= in their unit")

    def mute(block: Traces) -> Traces:
        starts = (block.headers["f1"] if in_depth else block.start_times).astype(np.float32)
        is_width = args.mode in (LINE, HYPERBOLA)
        positions = block.headers[args.key]
        if times_at:
            times = times_at(positions, np.zeros_like(starts) if is_width else starts)
        else:
            times = (block.headers[args.hmute] / 1000).astype(np.float32)
        end = starts.max() + block.ns * step
        if not (in_depth or args.hmute) and times.max() > max(_LATEST_IN_HEADER, 2 * end):
            raise ParameterError(
                f"tmute= reaches {times.max():g}, but the traces end at {end:g} s; times are in seconds"
            )
        if is_width:
            starts, centres = muting.band_centres(starts, positions, args.linvel, args.tm0, args.mode == HYPERBOLA)
            muting.mute_band(block.samples, step, starts, centres, times, args.ntaper)
        elif widths_at:
            muting.mute_band(block.samples, step, starts, times, widths_at(positions), args.ntaper)
        else:
            word, apply = ("muts", muting.mute_above) if args.mode == ABOVE else ("mute", muting.mute_below)
            apply(block.samples, step, starts, times, args.ntaper)
            block.set(**{word: nearest(times if in_depth else times * np.float32(1000))})
        return block

    job.map_traces(mute)


PROGRAM = Program(
    summary="zero the samples above, below or round a curve",
    details="""
        The curve joins the points xmute=, tmute=. Past the last point it keeps the last time; short of the first it
        lies at the start of the trace, so give negative offsets their own points. mode=0 mutes above it and mode=1
        below. mode=2 mutes a band round the line tm0 + |x| / linvel, such as an air wave, and mode=3 round the
        hyperbola of that velocity; for these two, tmute= is the band's whole width. mode=4 mutes a band of width
        twindow= round the curve itself.

        Positions are the header word as it stands, with no scalco. For depth sections (trid=130), times are depths
        and the axis comes from d1 and f1.
    """,
    params=[
        Param("xmute", float, "positions along the curve, as values of key=", count=ANY_COUNT),
        Param("tmute", float, "the time at each position", unit="s", count=ANY_COUNT),
        Param("nmute", int, "number of values in xfile=, tfile= and twfile=", low=1, high=10**8),
        Param("xfile", str, "xmute= as a file of binary floats"),
        Param("tfile", str, "tmute= as a file of binary floats"),
        Param("hmute", Key, "a header word that holds each trace's time in milliseconds, in place of a curve"),
        Param("key", Key, "the header word that gives a trace's position", "offset"),
        Param("ntaper", int, "samples in the sine-squared ramp beside the mute", 0, low=0, high=MAX_SAMPLES),
        Param(
            "mode",
            int,
            "above, below, round a line, a hyperbola or the curve",
            ABOVE,
            choices=range(5),
            aliases=("below",),
        ),
        Param("linvel", float, "the velocity for modes 2 and 3", 330.0, "m/s"),
        Param("tm0", float, "the time at position 0 for modes 2 and 3", 0.0, "s"),
        Param("twindow", float, "the band's width at each position, for mode=4", unit="s", low=0, count=ANY_COUNT),
        Param("twfile", str, "twindow= as a file of binary floats"),
    ],
    passed_over="absolute",
    example="susynshot | supy sumute xmute=0,1000 tmute=0.1,0.6 ntaper=10 >muted.su",
    reads="ns dt d1 delrt f1 trid, and those named by key= and hmute=",
    writes="muts (mode=0), mute (mode=1)",
    differences=[
        (
            "Modes 2 to 4 with delrt not 0; depth traces with f1 not 0",
            "The band lands at the wrong time; f1 is ignored",
            "Both are honoured",
        ),
        ("mode=4", "Uses only the first twindow=", "Interpolates the widths"),
        ("hmute= with modes 2 to 4; positions that rise and fall", "A misplaced mute", "Refused"),
    ],
)
