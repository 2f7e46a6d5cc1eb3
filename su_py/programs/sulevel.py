from su_py.cli import Program
from su_py.dsp.gains import level

PROGRAM = Program(
    group="Whitening",
    summary="even out amplitude along each trace",
    details="""
        gain=envelope divides by the smoothed Hilbert envelope, gain=agc by the mean absolute value of the non-zero
        samples in the window, and gain=time multiplies by t^alpha exp(-beta t).
    """,
    method=level,
    example="susyntrace q=50 | sulevel gain=agc window=0.3 >level.su",
    reads="ns dt d1 delrt f1",
)
