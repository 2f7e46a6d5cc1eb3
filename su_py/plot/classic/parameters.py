"""The display parameters, by what is drawn, from what, and on what."""

from su_py.options import ANY_COUNT, Param
from su_py.traces import Key


def _axis(n: int) -> list[Param]:
    return [
        Param(f"label{n}", str, f"label of axis {n}", ""),
        Param(f"x{n}beg", float, "where it begins", unset="with the data"),
        Param(f"x{n}end", float, "where it ends", unset="with the data"),
        Param(f"d{n}num", float, "step between its numbers; 0 chooses one", 0.0),
        Param(f"f{n}num", float, "one of them", 0.0),
        Param(f"n{n}tic", int, "ticks to each number", 1, aliases=(f"nTic{n}",)),
        Param(f"grid{n}", str, "its grid lines: none, dot, dash or solid", "none"),
    ]


def _list(name: str, kind: type, meaning: str, **more: object) -> Param:
    return Param(name, kind, meaning, count=ANY_COUNT).but(**more)  # type: ignore[no-any-return]


def text_sizes(points: float) -> list[Param]:
    return [
        Param("titlesize", float, "the title's size", points + 2.0, "points", low=0, high=200),
        Param("labelsize", float, "the labels' size", float(points), "points", low=0, high=200),
    ]


STYLE = Param("style", str, "seismic has axis 1 downward, normal across; vsp is normal, axis 2 downward", "seismic")
FRAME = [
    Param("title", str, "title of the picture", ""),
    *_axis(1),
    *_axis(2),
    Param("titlecolor", str, "the title's colour", "black", aliases=("titleColor",)),
    Param("axescolor", str, "the axes' colour", "black", aliases=("labelcolor", "axesColor")),
    Param("gridcolor", str, "the grid's colour", "gray", aliases=("gridColor",)),
]
WINDOW = [
    Param("wbox", float, "the window's width", 550.0, "pixels", low=1, high=20000),
    Param("hbox", float, "its height", 700.0, "pixels", low=1, high=20000),
    Param("xbox", float, "its left edge", unit="pixels"),
    Param("ybox", float, "its top edge", unit="pixels"),
    Param("windowtitle", str, "its title", ""),
]
POSTSCRIPT = [
    Param("wbox", float, "the width of the axes", 6.0, "inches", above=0, high=200),
    Param("hbox", float, "their height", 8.0, "inches", above=0, high=200),
]
_SAMPLING = [
    Param("d1", float, "step along axis 1"),
    Param("f1", float, "first value on axis 1"),
    Param("d2", float, "step along axis 2"),
    Param("f2", float, "first value on axis 2"),
    Param("n2", int, "the most traces to draw", low=0, aliases=("ntr",), unset="all"),
]
FLOATS = [Param("n1", int, "samples in a trace", low=1, high=1 << 24, required=True), *_SAMPLING]
TRACES = [*_SAMPLING, Param("key", Key, "header word for axis 2")]
TRACE_CURVES = [*_SAMPLING[:2], _SAMPLING[-1].but(aliases=("ntr", "nplot"))]
FLOAT_CURVES = [
    _list("n", int, "points in each curve", low=0, high=1 << 26, required=True, aliases=("n1",)),
    Param("nplot", int, "number of curves", low=0, high=100000, aliases=("n2",), unset="the count of n="),
    _list("d1", float, "each curve's step along axis 1; 0 where the input holds its places", default=[0.0]),
    _list("f1", float, "its first value there", default=[0.0]),
    _list("d2", float, "the same for axis 2", default=[0.0]),
    _list("f2", float, "its first value there", default=[0.0]),
    _list("pairs", int, "1 where the two come in pairs, 0 where one follows the other", default=[1]),
]
_CLIP = [
    Param("perc", float, "clip at this percentile", 100.0, low=0),
    Param("clip", float, "or at this size"),
]
_CURVES = [
    _list("curve", str, "text files of x1 x2 pairs, to draw on top", aliases=("curvefile",)),
    _list("npair", int, "pairs to take from each", low=0, unset="all"),
    _list("curvecolor", str, "their colours", default=["red"]),
    _list("curvewidth", float, "their widths", default=[1.5], low=0),
    _list("curvedash", int, "0 for a solid curve", default=[0]),
]
IMAGE = [
    *_CLIP,
    Param("bperc", float, "percentile of the top of the scale", low=0, unset="perc"),
    Param("wperc", float, "and of its bottom", low=0, unset="100 - perc"),
    Param("bclip", float, "value at the top of the scale", unset="clip"),
    Param("wclip", float, "and at its bottom", unset="-clip"),
    Param("balance", bool, "centre the scale on zero", False),
    Param("legend", bool, "draw the scale", False),
    Param("units", str, "its label", ""),
    *_CURVES,
]
WINDOW_COLOURS = [
    Param("cmap", str, "hsv0 to hsv13, rgb0 to rgb11, gray, hue, or any Matplotlib colour map", "gray"),
    Param("blank", float, "share of the scale's bottom to leave white", 0.0, low=0, high=1),
    Param("blockinterp", bool, "draw each sample as a block", False),
]
POSTSCRIPT_COLOURS = [
    Param(f"{end}{model}", float, f"{what} at the scale's {place}", count=3)
    for model, what in (("rgb", "red, green and blue"), ("hls", "hue, lightness and saturation"))
    for end, place in (("b", "top"), ("g", "middle"), ("w", "bottom"))
] + [
    Param("threecolor", bool, "use the middle colour, if one is given", True),
    Param("infile", str, "bare floats from 0 to 1, one a sample: how far each stands out of the background"),
    Param("bckgr", float, "that background's grey", 0.5, low=0, high=1),
    Param("lstyle", str, "the scale's side: vertleft, vertright or horibottom", "vertright"),
]
WIGGLES = [
    *_CLIP,
    _list("x2", float, "each trace's place"),
    Param("xcur", float, "a wiggle's swing at the clip, in trace spacings", 1.0),
    Param("bias", float, "the value of no swing", 0.0),
    Param("wt", bool, "draw the line", True),
    Param("va", int, "fill peaks (1), troughs (-1) or neither; 2 to 5 shade the others", 1, aliases=("fill",)),
    Param("linewidth", float, "the line's width", 0.5, "points", low=0),
    Param("tracecolor", str, "its colour", "black"),
    Param("backcolor", str, "the colour behind", "white"),
    Param("frame", bool, "draw the axes", True),
    *_CURVES,
]
GRAPH = [
    _list("linewidth", float, "each curve's width; 0 for no line", default=[1.0], low=0),
    _list("linecolor", str, "its colour, by name, or by number from 0: black, white, red, green, blue and so on"),
    _list("linegray", float, "or its grey, from 0 for black to 1"),
    _list("lineon", float, "its dashes' length", default=[1.0], low=0),
    _list("lineoff", float, "the gaps between them", default=[0.0], low=0),
    _list("mark", int, "its mark, from 0: plus, star, cross, open and then solid triangle, square and circle"),
    _list("marksize", float, "the mark's size; 0 for none", default=[0.0], low=0),
    Param("reverse", bool, "draw the last curve first", False),
]
PASSED_OVER = "labelfont titlefont labelFont titleFont tmpdir"
PASSED_OVER_ON_PAPER = "xbox ybox axeswidth ticwidth gridwidth"
PASSED_OVER_BY_LOOK = {
    "image": "legendfont lwidth lheight lx ly plotfile bps d1s d2s lnice lbeg lend ldnum lfnum lntic lgrid",
    "wiggles": "interp wigclip nbpi plotfile endian=0 endian=1",
    "graph": "",
}
