import contextlib
import re

from su_py.cli import ANY_COUNT, Job, OutputFile, Param, Program
from su_py.cli.params import Arguments
from su_py.cli.program import DT, ENDIAN_OUT
from su_py.errors import ParameterError
from su_py.files import whole_file
from su_py.formats.overrides import Overrides
from su_py.formats.segy import samples, side_files, text
from su_py.formats.segy.mapping import parse_mappings
from su_py.formats.segy.reader import SegyReader
from su_py.traces.io import opened
from su_py.traces.window import numbered

_TYPES = {"f": "f4", "l": "i4", "s": "i2", "b": "i1"}


def overrides_of(args: Arguments) -> Overrides:
    places = [re.fullmatch(r"(\d+)([flsb])", item) for item in args.byte or ()]
    if len(places) != len(args.remap or ()) or not all(places):
        raise ParameterError("give byte= a place and a type, such as 221f or 225l, for each word of remap=")
    items = [f"{word}:{at[1]}:{_TYPES[at[2]]}" for word, at in zip(args.remap or (), places, strict=True) if at]
    sample = samples.NAMES[args.format] if args.format and args.over else None if args.conv else "ieee"
    return Overrides(sample=sample, dt=args.dt, mappings=parse_mappings(items), weights=args.trcwt, as_stored=True)


def run(job: Job) -> None:
    args = job.args
    args.endian = None if args.endian in ("0", "1") else args.endian
    if not args.over:
        job.no_effect(["format"], "without over=1")
    with contextlib.nullcontext(job.stdin) if args.tape == "-" else opened(args.tape) as source:
        reader = SegyReader(source, args.tape, overrides_of(args))
        layout = reader.layout
        first, *more = map(text.as_ascii, layout.text_pages) if args.ebcdic else layout.text_pages
        binary = side_files.reordered(layout.binary_bytes, layout.order, job.output_order)
        for path, content in ((args.hfile, first), (args.bfile, binary), (args.xfile, b"".join(more))):
            if content:
                with whole_file(path) as file:
                    file.write(content)
        for block in numbered(reader.blocks(), args.trmin, args.trmax):
            job.write(block)
            job.console.progress(source.position, source.size)


PROGRAM = Program(
    summary="read a SEG-Y file, and keep its own headers in side files",
    details="""
        The last sixty bytes of each trace header come as they are, and SU takes them for words of its own: follow it
        with segyclean. suimport needs neither, and reads more of SEG-Y.
    """,
    params=[
        Param("tape", str, "the SEG-Y file, or - for stdin", required=True),
        Param("hfile", OutputFile, "a file for the text header", "header"),
        Param("bfile", OutputFile, "a file for the binary header", "binary"),
        Param("xfile", OutputFile, "a file for any further text headers", "xhdrs"),
        Param("trmin", int, "the first trace to read", 1, low=0),
        Param("trmax", int, "the last", low=1, unset="the last there is"),
        Param("conv", bool, "0 takes the samples as IEEE floats, whatever the file says", True),
        Param("over", bool, "take the samples' kind from format=", False),
        Param("format", int, "SEG-Y's code for that kind", choices=sorted(samples.NAMES)),
        Param("ebcdic", bool, "0 leaves the text header as it is", True),
        Param("trcwt", bool, "apply the weighting factor", unset="to integers only"),
        Param("remap", str, "header words to fill from other bytes", count=ANY_COUNT),
        Param("byte", str, "for each, the first byte and f, l, s or b: float, long, short or byte", count=ANY_COUNT),
        DT,
        ENDIAN_OUT.but(meaning="byte order to write; SU's 0 and 1 change nothing", choices=("big", "little", "0", "1")),
    ],
    works="nothing",
    computes=False,
    passed_over="buff vblock errmax ns nextended swapbhed swaphdrs swapdata",
    example="susynshot | suexport out=shot.sgy\nsupy segyread tape=shot.sgy | supy segyclean >shot.su",
    writes="all",
    differences=[
        (
            "The file's byte order, trace length and count of text headers",
            "As given, or as stated",
            "Found from the data",
        ),
        ("dt missing or wrong in a trace's header; a time scalar", "Left as they are", "Mended, as by suimport"),
        ("A tape drive", "Read", "Copy the tape to a file first"),
    ],
)
