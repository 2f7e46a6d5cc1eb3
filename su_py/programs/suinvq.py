from collections.abc import Callable

import numpy as np

from su_py.arrays import Array
from su_py.cli import Job, Param, Program
from su_py.errors import warn
from su_py.formats.q_table import read_q
from su_py.methods.absorption.inverse import InverseQ, Restorer, restorer_for


def run(job: Job) -> None:
    job.use_processes()
    args, dt, options = job.args, job.dt, job.options(InverseQ)
    restore: Callable[[Array, Array], Array]
    if args.table:
        job.no_effect(["q", "tq"], "beside table=")
        q, changes = read_q(args.table)
        if np.isnan(q).all():
            warn(f"{args.table} holds no Q, so the traces pass unchanged")
        restore = Restorer(dt, q, changes, options)
    else:
        leading = (
            job.first_trace if args.q else job.leading_traces("Q", "measure it with suqest, and give q= or table=")
        )
        restore = restorer_for(leading.samples, dt, leading.start_times, options)
    job.map_traces(lambda block: restore(block.samples, block.start_times))


PROGRAM = Program(
    group="Deconvolution",
    summary="undo absorption: its delay, its loss of high frequencies, or both",
    details="""
        An inverse filter for constant Q, exact in phase and with a limit on the gain. Times count from the shot, by
        each trace's delrt. With no q= or table=, it measures one Q on the first 256 traces as suqest does; if they
        show no absorption, it says so and changes nothing. It then also lowers the gain to suit their noise.

        Events go to the times that fref= has. mode=phase amplifies no noise.
    """,
    params=[InverseQ, Param("table", str, "a table from suqest, or any with the columns tmin and q")],
    example="susyntrace q=70 dispersion=1 fraction=0.15 seed=3 snr=45 | suinvq >restored.su",
    reads="ns dt d1 delrt f1",
)
