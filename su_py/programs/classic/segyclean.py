from su_py.cli import Job, Program
from su_py.traces import Traces

_WORDS = "d1 f1 d2 f2 ungpow unscale ntr mark"


def cleaned(block: Traces) -> Traces:
    for key in _WORDS.split():
        block.headers[key] = 0
    return block


def run(job: Job) -> None:
    job.map_traces(cleaned)


PROGRAM = Program(
    summary="zero the header words that are SU's own, which a SEG-Y file may have filled with other things",
    computes=False,
    example="supy suplane | supy segyclean >clean.su",
    writes=_WORDS,
)
