from collections.abc import Iterator

from su_py.cli import Job, OutputFile, Param, Program
from su_py.errors import ParameterError
from su_py.plot import draw, figure, panels
from su_py.plot.sheet import Display, draw_panels
from su_py.traces import Traces


def read_panels(job: Job, path: str) -> list[panels.Panel]:
    blocks: Iterator[Traces] = job.blocks() if path == "-" else job.file_blocks(path, job.args.endian)
    name = "" if path == "-" else figure.plain_text(path.rpartition("/")[2])
    found = panels.collect(blocks, name, job.args.panel, contiguous=job.args.style == "fk")
    return found if job.args.auxiliary else [panel.without_auxiliaries() for panel in found]


def run(job: Job) -> None:
    args = job.args
    if args.out:
        figure.picture_format(args.out)
    elif not figure.has_display():
        raise ParameterError("there is no display for a window; give out=FILE (.png, .pdf or .svg)")
    options = job.options(Display)
    found = [panel for path in args.operands or ["-"] for panel in read_panels(job, path)]
    sheet = draw_panels(found, args.dt, options, window=not args.out)
    if args.out:
        figure.save_figure(sheet, args.out, args.dpi)
    else:
        figure.show_figure()


PROGRAM = Program(
    group="In and out",
    summary="draw sections and spectra, to a file or a window",
    operands="[FILE ...]",
    details=f"""
        Draws stdin, or the files side by side ('-' is stdin), on one scale and under one display gain. Peaks are
        black. The trace axis is depth, offset, CDP or receiver position, whichever the headers order the traces by.
        First breaks in the headers are marked in red.

        A panel of over {panels.MOST_TRACES} traces is thinned as it is read, and its axis says so; an f-k spectrum
        takes the first traces instead. At most {draw.MOST_WIGGLES} wiggles are drawn.
    """,
    params=[
        Param("out", OutputFile, "the picture: a name ending in .png, .pdf or .svg", unset="a window"),
        Display,
        Param("auxiliary", bool, "draw auxiliary channels beside the geophones", False),
    ],
    works="stream",
    auxiliaries="taken",
    output="other",
    example="susyntrace q=60 >in.su\nsutvsw level=rms <in.su | suplot in.su - labels=before,after out=both.png",
    reads="ns dt d1 delrt f1 trid offset cdp sx gx gelev scalco scalel d2 f2 unscale",
)
