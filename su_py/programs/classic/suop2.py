from su_py.cli import Program
from su_py.cli.two_files import PARAMS, combine

run = combine
PROGRAM = Program(
    summary="add, subtract, multiply, divide or interleave two files",
    details="""
        Combines w1 times the first file with w2 times the second, sample by sample and regardless of delrt, under
        the first file's headers and in its byte order. Either file may be - for stdin. Division by zero gives zero.

        The operations that start with pt combine every trace of the first file with the one trace of the second.
        zipper interleaves the two as real and imaginary parts; zippol does so from amplitude and phase.
    """,
    params=PARAMS,
    operands="FILE1 FILE2",
    works="stream",
    example="supy suplane >three.su\nsupy suplane npl=1 >one.su\nsupy suop2 three.su one.su op=diff >two.su",
    reads="ns dt d1",
    writes="ns and trid, by zipper and zippol",
    differences=[
        ("A file with another sample interval", "Silent", "The same numbers, with a warning"),
        (
            "w1= or w2= alone; weights with the pt operations",
            "Ignores a lone weight; ignores w2=, and w1= on the first trace",
            "Every weight is applied",
        ),
        ("op=ptsum", "Refused, though its help lists it", "Works"),
    ],
)
