import contextlib
from collections.abc import Iterator

import numpy as np

from su_py.cli import ANY_COUNT, Job, OutputFile, Param, Program
from su_py.errors import DataError, ParameterError
from su_py.files import write_text
from su_py.formats import importer
from su_py.formats.lengths import OneLength
from su_py.formats.overrides import Overrides
from su_py.formats.resampling import resampled
from su_py.formats.segy import mapping, samples
from su_py.traces import MAX_SAMPLES, Traces, timeaxis
from su_py.traces.byteorder import ORDERS, preferred_order
from su_py.traces.io import opened

_KEEP_THEIR_NUMBERS = ("segy", "su")


def with_overrides(job: Job, file: importer.Opened, place: int, written: int) -> Iterator[Traces]:
    args = job.args
    for block in file.blocks:
        if args.dt or args.delay is not None:
            dt = args.dt or timeaxis.intervals(block.headers)
            timeaxis.set_time_axis(block.headers, dt, block.start_times if args.delay is None else args.delay)
        if file.format not in _KEEP_THEIR_NUMBERS:
            block.set(tracl=written + block.first + 1 + np.arange(len(block)), fldr=place + 1)
        if args.fldr:
            block.set(fldr=args.fldr[place] if len(args.fldr) > 1 else args.fldr[0] + place)
        yield block


def run(job: Job) -> None:
    args = job.args
    paths = args.operands or ["-"]
    if args.fldr and len(args.fldr) not in (1, len(paths)):
        raise ParameterError(f"fldr= has {len(args.fldr)} numbers for {len(paths)} files")
    overrides = Overrides(
        args.format, args.inendian, args.sample, args.dt, args.delay, mapping.parse_mappings(args.map),
        args.salvage, args.trcwt, args.metres,
    )  # fmt: skip
    length = OneLength(args.ns, args.split)
    lines: list[str] = []
    written = 0
    for place, path in enumerate(paths):
        name = "the input" if path == "-" else path
        with contextlib.nullcontext(job.stdin) if path == "-" else opened(path) as source:
            file = importer.open_any(source, name, overrides, job.report)
            if args.textout and file.text is None:
                raise ParameterError(f"textout= is for SEG-Y, SEG-2 and miniSEED, and {name} is {file.format}")
            longest = 0 if args.resample else file.longest or 0
            if args.salvage and not (args.split or length.ns) and 0 < longest <= MAX_SAMPLES:
                length = OneLength(longest, split=False, may_cut=False)  # skipped records leave unequal pieces
            if place == 0:
                job.output_order = args.endian or preferred_order() or file.order or "big"
            before = written
            by_clock = file.format not in (*_KEEP_THEIR_NUMBERS, "seg2")
            blocks = with_overrides(job, file, place, before)
            for block in length.fit(resampled(blocks, args.resample) if args.resample else blocks, by_clock):
                job.write(block)
                written += len(block)
                job.console.progress(source.position, source.size)
            if written == before:
                raise DataError("it holds no traces")
            lines += file.text if args.textout and file.text else []
            job.report(f"{name}: {file.description}; {written - before} x {length.ns} samples")
    if args.textout:
        write_text(args.textout, "".join(f"{line}\n" for line in lines))


PROGRAM = Program(
    group="In and out",
    summary="read SEG-Y, SEG-2, miniSEED, SAC, SU and other formats as an SU stream",
    operands="[FILE ...]",
    details=f"""
        Reads the files in the order given, or stdin. The format is told by content, through gzip, bzip2 or xz.
        SEG-Y and SU keep their numbering; other formats get one fldr a file, counting from 1. SU input keeps its
        byte order unless endian= or SU_PY_ENDIAN gives another.

        SEG-Y's bytes 181-240 mean other things in SU, so they are dropped unless mapped. Each entry of map= is
        {mapping.SYNTAX}.
    """,
    params=[
        Param("format", str, "the input's format", choices=importer.FORMATS, unset="by content"),
        Param("inendian", str, "byte order of SEG-Y or SU input", choices=ORDERS, unset="detected"),
        Param("sample", str, "SEG-Y's sample format", choices=tuple(samples.CODES), unset="as the file says"),
        Param("dt", float, "the true sample interval", unit="s", above=0, unset="as the file says"),
        Param(
            "delay",
            float,
            "the true start time, negative for a pre-trigger",
            unit="s",
            low=-32,
            high=32,
            unset="as the file says",
        ),
        Param("resample", float, "bring every trace to this sample interval, without aliasing", unit="s", above=0),
        Param("ns", int, "pad or cut every trace to this length", low=1, high=MAX_SAMPLES),
        Param("split", bool, "cut long traces into pieces of ns= samples, the last one padded", False),
        Param("fldr", int, "fldr of the first file, or of each", count=ANY_COUNT),
        Param("map", str, "SEG-Y header bytes to carry into SU words", count=ANY_COUNT),
        Param("textout", OutputFile, "a file for SEG-Y's text headers and trailer, SEG-2's strings or miniSEED's logs"),
        Param("salvage", bool, "skip and report the damaged parts of SEG-Y, SU, SEG-2 or miniSEED", False),
        Param("metres", bool, "convert lengths that SEG-Y states in feet; otherwise they are marked as feet", False),
        Param("trcwt", bool, "apply SEG-Y's trace weighting factor", unset="1 for integer samples, else 0"),
    ],
    works="nothing",
    computes=False,
    example="susyntrace | suexport out=line.sgy\nsuimport line.sgy map=ep:inline textout=line.txt >line.su",
    writes="all that the format has; from SEG-2, tracl tracr fldr tracf ep cdp cdpt trid nvs offset sx sy gx gy selev "
    "gelev sdel gdel scalco scalel counit sstat gstat tstat ns dt d1 delrt f1 and the date",
)
