import contextlib
import os
import re

from su_py.cli import ANY_COUNT, Job, OutputFile, Param, Program
from su_py.errors import ParameterError
from su_py.files import whole_file
from su_py.formats import exports
from su_py.formats.segy import mapping, writer
from su_py.formats.text import read_lines

_EXTENSIONS = {
    ".sgy": "segy",
    ".segy": "segy",
    ".seg": "segy",
    ".mseed": "mseed",
    ".miniseed": "mseed",
    ".msd": "mseed",
}
_EXTENSIONS |= {".ms": "mseed", ".sac": "sac", ".npy": "npy", ".npz": "npz"}


def chosen_format(job: Job) -> str:
    args = job.args
    extension = os.path.splitext(args.out or "")[1].lower()
    if not args.format and extension and extension not in _EXTENSIONS:
        raise ParameterError(f"out={args.out}: the name does not tell the format; give format=")
    chosen: str = args.format or _EXTENSIONS.get(extension, "segy")
    if chosen != "segy":
        job.no_effect(("sample", "text", "map", "units"), f"in {chosen} files")
    if chosen not in ("mseed", "sac"):
        job.no_effect(("network", "channel"), f"in {chosen} files")
    if not re.fullmatch(r"[A-Z0-9]{0,2} [A-Z0-9]{0,3}", f"{args.network} {args.channel}"):
        raise ParameterError("network= takes up to two capitals or digits, and channel= up to three")
    if not args.out and (chosen == "sac" or os.isatty(1)):
        raise ParameterError("give out=FILE" + ("" if chosen == "sac" else ", or send the output to a file or a pipe"))
    return chosen


def run(job: Job) -> None:
    args = job.args
    chosen, mappings = chosen_format(job), mapping.parse_mappings(args.map)
    lines = read_lines(args.text) if args.text else None
    if chosen == "sac":
        exports.write_sac(args.out, job.blocks(), job.dt, args.network, args.channel)
        return
    with whole_file(args.out) if args.out else contextlib.nullcontext(open(1, "wb", closefd=False)) as file:
        if chosen == "segy":
            units = args.units if "units" in args.given else None
            writer.write_segy(file, job.blocks(), job.dt, args.sample, lines, mappings, units)
        elif chosen == "mseed":
            exports.write_mseed(file, job.blocks(), job.dt, args.network, args.channel)
        else:
            exports.write_numpy(file, job.blocks(), job.ns, job.dt if chosen == "npz" else None)
        file.flush()


PROGRAM = Program(
    group="In and out",
    summary="write an SU stream as SEG-Y, miniSEED, SAC or NumPy",
    details=f"""
        SAC holds one trace a file, so several traces become NAME-0001.sac and so on. An .npy file has the samples;
        an .npz has samples, headers, dt, start and version. In miniSEED and SAC the station code is tracf.

        Traces that suimport marked as in feet stay in feet in SEG-Y; giving units=m converts them.

        SU's own words from d1 on have no place in SEG-Y unless mapped, though the true interval and start time are
        kept. Each entry of map= is {mapping.SYNTAX}.
    """,
    params=[
        Param("out", OutputFile, "the file to write", unset="stdout"),
        Param("format", str, "its kind", choices=("segy", "mseed", "sac", "npy", "npz"), unset="by name, else segy"),
        Param("sample", str, "SEG-Y's kind of float", "ieee", choices=("ieee", "ibm")),
        Param("text", str, "a file with SEG-Y's text header; past 40 lines it makes extended headers", unset="our own"),
        Param("map", str, "SU words to carry into SEG-Y header bytes", count=ANY_COUNT),
        Param("units", str, "the unit of length that SEG-Y states for unmarked traces", "m", choices=("m", "ft")),
        Param("network", str, "network code for miniSEED and SAC", "XX"),
        Param("channel", str, "channel code for miniSEED and SAC", ""),
        Param("nonfinite", str, "what to do with NaN and infinity", "keep", choices=("keep", "error", "zero")),
    ],
    works="stream",
    auxiliaries="taken",
    output="other",
    example="susyntrace | suexport out=line.sgy sample=ibm",
    reads="all",
)
