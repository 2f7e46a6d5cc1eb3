"""The ten picture programs: one declaration and one run, by what they draw, from what, and on what."""

import re
from collections.abc import Callable, Iterable, Iterator
from itertools import chain
from typing import Literal, NamedTuple

from su_py.arrays import Array
from su_py.cli.job import Job
from su_py.cli.program import OutputFile, Program
from su_py.errors import CutInput, ParameterError, warn
from su_py.formats.floats import bare_traces
from su_py.options import Param
from su_py.plot.classic import curves, devices, parameters, raster, sections
from su_py.plot.classic.frame import Frame
from su_py.traces import Traces
from su_py.traces.io import opened
from su_py.traces.stream import Reader, write_all
from su_py.traces.window import numbered

_MPICKS = Param("mpicks", OutputFile, "a file for the places at which the key s is pressed", unset="any terminal")
_SUBSET = [
    Param("infile", str, "an SU file to read in place of stdin"),
    Param("ftr", int, "the first trace to draw", 1, low=1),
    Param("dtr", int, "the step to the next", 1, low=1),
]
_DRAWN = {"image": "an image", "wiggles": "wiggles", "graph": "curves"}
_EXAMPLES = {
    "image": ("perc=99 legend=1", "n1=64 d1=0.004"),
    "wiggles": ("key=tracl", ""),
    "graph": ("n2=3", "n=64 nplot=3 d1=0.004"),
}
_IN_WINDOW = """
    Drag to zoom, h goes back, and q quits. With no display, as under cron, it writes a PNG in the working folder, named
    after the program and the title, and says where.
"""
_THINNED = (
    f"Past {sections.MOST_COLUMNS} traces, or {sections.MOST_WIGGLES} wiggles, it draws one in so many, and says so."
)
_DIFFERENCES = [("Fonts, the default colours and sizes of text, and the places of title and scale", "Its own", "Ours")]


class Picture(NamedTuple):
    look: Literal["image", "wiggles", "graph"]
    of_traces: bool
    in_window: bool

    def program(self, name: str) -> Program:
        look, of_traces, in_window = self
        feed = "supy suplane | " + "supy sustrip outpar=/dev/null | " * (not of_traces)
        words = f"{_EXAMPLES[look][not of_traces]} title=Planes" + " >planes.eps" * (not in_window)
        passed = [parameters.PASSED_OVER, parameters.PASSED_OVER_BY_LOOK[look]]
        return Program(
            summary=f"draw {'traces' if of_traces else 'bare floats'} as {_DRAWN[look]}, "
            + ("in a window" if in_window else "in PostScript"),
            details=(_IN_WINDOW if in_window else "The PostScript goes to stdout. ") + _THINNED,
            params=self._params(),
            works="stream" if of_traces else "nothing",
            computes=False,
            output="other",
            operands="[-geometry WxH+X+Y]" * (look == "graph" and in_window),
            passed_over=" ".join([*passed, parameters.PASSED_OVER_ON_PAPER * (not in_window)]),
            draws=True,
            example=f"{feed}supy {name} {words}",
            reads="ns dt d1 delrt f1 d2 f2 tracr tracl trid" * of_traces,
            differences=_DIFFERENCES if name == "suximage" else (),
        )

    def _params(self) -> list[Param]:
        look, of_traces, in_window = self
        size = list(parameters.WINDOW if in_window else parameters.POSTSCRIPT)
        if (look, in_window) in (("image", False), ("graph", True)):
            size[:2] = size[0].but(name="width"), size[1].but(name="height")
        frame = [*parameters.FRAME, *parameters.text_sizes(11 if in_window else 14)]
        if look == "graph":
            own = [*(parameters.TRACE_CURVES if of_traces else parameters.FLOAT_CURVES), *parameters.GRAPH]
            return [*own, parameters.STYLE.but(default="seismic" if of_traces else "normal"), *frame, *size]
        own = list(parameters.TRACES if of_traces else parameters.FLOATS)
        if look == "image":
            own += parameters.IMAGE + (parameters.WINDOW_COLOURS if in_window else parameters.POSTSCRIPT_COLOURS)
            own += _SUBSET * (of_traces and in_window)
        else:
            own += parameters.WIGGLES
        return [*own, parameters.STYLE, *frame, *size, *[_MPICKS] * in_window]

    def run(self, job: Job) -> None:
        args = job.args
        if hasattr(args, "width"):
            args.wbox, args.hbox = args.width, args.height
        _take_geometry(job)
        if not self.in_window:
            job.refuse_terminal("PostScript")
            write_all(job.stdout, devices.postscript(self._read(job), args, args.wbox, args.hbox))
        elif path := devices.on_screen(self._read(job), args, job.program.name):
            job.console.say(f"no window can be opened, so the picture is in {path}")

    def _read(self, job: Job) -> Callable[[Frame], None]:
        args = job.args
        if self.look == "graph" and not self.of_traces:
            found = curves.read_curves(job.stdin, args)
            return lambda frame: curves.draw_graph(frame, found, args)
        most = sections.MOST_COLUMNS if self.look == "image" else sections.MOST_WIGGLES
        if self.of_traces:
            traces = self._from_traces(job, most)
        else:
            traces = raster.collect(_whole_traces(job), args, {"d1": 1, "f1": 0, "d2": 1, "f2": 0}, most)
        if self.look == "graph":
            if traces.step > 1:
                warn(f"only one trace in {traces.step} is drawn; select fewer with suwind")
            return lambda frame: curves.draw_graph(frame, [(traces.x1, row) for row in traces.samples], args)
        draw = sections.draw_image if self.look == "image" else sections.draw_wiggles
        return lambda frame: draw(frame, traces, args)

    def _from_traces(self, job: Job, most: int) -> raster.Raster:
        args, key = job.args, getattr(job.args, "key", None)
        blocks = _subset(_blocks(job), getattr(args, "ftr", 1), getattr(args, "dtr", 1))
        first = next(blocks)
        sampling = raster.sampling_of(first)
        sampling["d2"] *= getattr(args, "dtr", 1)
        if key and self.look == "image" and (args.d2 or args.f2 is not None):
            sampling["f2"], key = float(first.headers[key][0]), None
        return raster.collect(raster.keyed(chain([first], blocks), key), args, sampling, most)


def _whole_traces(job: Job) -> Iterator[tuple[Array, None]]:
    try:
        yield from ((samples, None) for samples in bare_traces(job.stdin, job.args.n1, name="n1"))
    except CutInput as cut:
        if job.stdin.position < 4 * job.args.n1:
            raise
        warn(f"as in SU, only the whole traces are drawn: {cut}")


def _blocks(job: Job) -> Iterator[Traces]:
    if not (hasattr(job.args, "ftr") and job.args.infile):
        yield from job.blocks()
        return
    with opened(job.args.infile) as source:
        yield from Reader(source, job.args.endian).blocks()


def _subset(blocks: Iterable[Traces], first: int, step: int) -> Iterator[Traces]:
    for block in numbered(blocks, first, None):
        if len(some := block[(first - 1 - block.first) % step :: step]):
            yield some


def _take_geometry(job: Job) -> None:
    """X's own options, which xgraph takes as bare words."""
    args, words = job.args, job.args.operands
    if "-geometry" not in words[:-1]:
        return
    found = re.fullmatch(r"(?:(\d{1,4})x(\d{1,4}))?(?:([+-]\d+)([+-]\d+))?", words[words.index("-geometry") + 1])
    if not found:
        raise ParameterError("write -geometry as WIDTHxHEIGHT+LEFT+TOP, in pixels")
    for key, value in zip(("wbox", "hbox", "xbox", "ybox"), found.groups(), strict=True):
        if value:
            setattr(args, key, abs(int(value)))
