import os
import stat

import numpy as np

from su_py.cli import Job, OutputFile, Param, Program
from su_py.errors import EmptyInput, ParameterError
from su_py.files import all_or_none
from su_py.formats.segy import side_files
from su_py.traces.byteorder import preferred_order

_RENAMED = {"hns": "ns", "hdt": "dt"}


def run(job: Job) -> None:
    args = job.args
    try:
        first = None if os.isatty(0) else job.first_trace.headers[0]
    except EmptyInput:
        first = None
    words = {word: getattr(args, _RENAMED.get(word, word)) for word in side_files.WORDS}
    for word, key in _RENAMED.items():
        if words[word] is None and first is None:
            raise ParameterError("with no traces on stdin, give ns= and dt=")
        words[word] = first[key] if words[word] is None and first is not None else words[word]
    order = args.endian or preferred_order() or "big" if first is None else job.output_order
    with all_or_none() as batch, batch.file(args.hfile) as text, batch.file(args.bfile) as binary:
        text.write(side_files.new_text())
        binary.write(
            side_files.new_binary(order, **{word: value for word, value in words.items() if value is not None})
        )
    if first is not None and not stat.S_ISCHR(os.fstat(1).st_mode):
        job.write(job.blocks())


PROGRAM = Program(
    summary="make the side files that segywrite reads",
    details="""
        The text header is forty lines to edit. Any word of the binary header can be set by its name in SU; jobid,
        lino, reno and format are 1 unless given, and the rest 0. The traces pass on if stdout is a file or a pipe.
    """,
    params=[
        Param("hfile", OutputFile, "a file for the text header", "header"),
        Param("bfile", OutputFile, "a file for the binary header", "binary"),
        Param("ns", int, "samples in a trace", low=1, high=65535, unset="the first trace's", aliases=("hns",)),
        Param(
            "dt", int, "sample interval", None, "microseconds", 1, 65535, unset="the first trace's", aliases=("hdt",)
        ),
        *(
            Param(word, int, "a word of the binary header", low=np.iinfo(kind).min, high=np.iinfo(kind).max)
            for word, kind in side_files.WORDS.items()
            if word not in _RENAMED
        ),
    ],
    works="stream",
    computes=False,
    output="other",
    example="supy suplane | supy segyhdrs lino=12 | supy segywrite tape=planes.sgy",
    reads="ns dt",
)
