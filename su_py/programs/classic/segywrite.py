import contextlib
import os

import numpy as np

from su_py.cli import Job, OutputFile, Param, Program
from su_py.cli.program import ENDIAN_IN
from su_py.errors import warn
from su_py.files import whole_file
from su_py.formats.segy import samples, side_files, writer
from su_py.formats.segy.words import STANDARD_BYTES
from su_py.traces import header_bytes, timeaxis
from su_py.traces.header import HEADER_BYTES
from su_py.traces.stream import encode, write_all
from su_py.traces.window import numbered


def side_file(job: Job, key: str, otherwise: bytes) -> bytes:
    path = getattr(job.args, key)
    if key not in job.args.given and not os.path.exists(path):
        return otherwise
    with open(path, "rb") as file:
        return file.read(1 << 16)


def run(job: Job) -> None:
    args = job.args
    args.endian = None if args.endian in ("0", "1") else args.endian
    first = job.first_trace  # before the side files, which a stage upstream may still be making
    dt = int(first.headers["dt"][0])
    text = side_files.text_for_tape(side_file(job, "hfile", side_files.new_text()), args.ebcdic)
    raw = side_file(job, "bfile", side_files.new_binary(job.output_order, hns=job.ns, hdt=dt))
    binary = side_files.binary_for_tape(raw, args.bfile, job.output_order)
    if (binary["hns"][0], binary["hdt"][0]) != (job.ns, dt):
        warn(f"{args.bfile} has ns={binary['hns'][0]} dt={binary['hdt'][0]}; the traces' {job.ns} and {dt} are written")
    if (timeaxis.intervals(first.headers)[0], first.start_times[0]) != (dt / 1e6, first.headers["delrt"][0] / 1e3):
        warn("dt and delrt do not hold the traces' true times, so other programs will misread them; use suexport")
    code = args.format or int(binary["format"][0]) if args.conv else samples.IEEE
    code = code if code == samples.IEEE else samples.IBM
    binary["hns"], binary["hdt"], binary["format"] = job.ns, dt, code
    with contextlib.nullcontext(job.stdout) if args.tape == "-" else whole_file(args.tape) as file:
        write_all(file, text + binary.tobytes())
        for block in numbered(job.blocks(), args.trmin, args.trmax):
            block.set(tracr=block.first + 1 + np.arange(len(block)))
            records = encode(block.with_samples(writer.ibm_words(block)) if code == samples.IBM else block, "big")
            records[:, STANDARD_BYTES:HEADER_BYTES] = header_bytes(block.headers)[:, STANDARD_BYTES:]
            write_all(file, np.asarray(records))


PROGRAM = Program(
    summary="write a SEG-Y file, under the headers in segyread's or segyhdrs's side files",
    details="The samples are IEEE floats for format 5, and IBM floats otherwise. suexport needs no side files.",
    params=[
        Param("tape", OutputFile, "the SEG-Y file, or - for stdout", required=True),
        Param("hfile", str, "the text header", "header"),
        Param("bfile", str, "the binary header", "binary"),
        Param("trmin", int, "the first trace to write", 1, low=0),
        Param("trmax", int, "the last", low=1, unset="the last there is"),
        Param("conv", bool, "0 writes IEEE floats", True),
        Param(
            "format", int, "SEG-Y's code for the samples' kind", choices=(1, 2, 3, 5, 8), unset="the binary header's"
        ),
        Param("ebcdic", bool, "0 leaves the text header in ASCII", True),
        ENDIAN_IN.but(
            meaning="the input's byte order; SU's 0 and 1 change nothing", choices=("big", "little", "0", "1")
        ),
    ],
    works="stream",
    computes=False,
    output="other",
    passed_over="buff vblock errmax",
    example="supy suplane | supy segyhdrs | supy segywrite tape=planes.sgy",
    reads="all",
    writes="tracr",
    differences=[
        ("conv=0, or a format other than 1", "Labels the samples as what they are not", "Labels them truly"),
        ("ns or dt differs from the binary header's", "A file that others misread", "The traces' own, with a warning"),
        ("endian=1 on a little-endian machine", "A little-endian file", "Always big-endian, the standard"),
        ("No side files", "Refused", "Plain ones are used"),
        ("IBM floats", "Truncated", "Rounded"),
    ],
)
