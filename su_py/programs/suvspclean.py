import numpy as np

from su_py.cli import GATHER_KEY, PICKS, Job, Param, Program
from su_py.dsp import mutes
from su_py.methods.vsp.cleaning import SlowWaves, shared_noise, slow_waves
from su_py.surveys import well
from su_py.surveys.channels import components
from su_py.surveys.first_breaks import store_picks
from su_py.traces import Traces, alignment
from su_py.traces.gathers import label


def run(job: Job) -> None:
    args, options, dt = job.args, job.options(SlowWaves), job.dt
    first_breaks = job.first_breaks("peak")

    def process(gather: Traces) -> Traces:
        alignment.require_recorded(gather)
        job.report(f"{label(gather, args.key)}:")
        recorded, depths = gather.samples.copy(), well.depths(gather.headers)
        for rows in components(gather):
            gather.samples[rows] -= shared_noise(recorded[rows], options)
        times = first_breaks(gather)
        for rows, follows in well.components_in_turn(gather, times):
            at, starts = depths[rows] if np.ptp(depths) else None, gather.start_times[rows]
            gather.samples[rows] -= slow_waves(gather.samples[rows], dt, options, times[rows], at, starts, follows)
        store_picks(gather, times)
        cleaned = mutes.keep_mutes(recorded, gather.samples) if options.keep_mutes else gather.samples
        return Traces(gather.headers, cleaned if args.output == "clean" else recorded - cleaned)

    job.map_gathers(process, all_components=True)


PROGRAM = Program(
    group="VSP",
    summary="remove tube waves and converted shear waves from a VSP",
    details="""
        Looks for slow waves in what the two P fields leave, and follows each from level to level, whether it goes
        down or up, and straight or bending with the rock. Then each field in turn becomes the median along its own
        moveout of the record less all the others, and the slow ones are subtracted. A well that has none passes
        unchanged. verbose=1 gives each wave's velocity and where it starts. Run it before suvspsep.

        On a fibre it first removes the noise that all channels share at one instant.
    """,
    params=[
        SlowWaves,
        Param("output", str, "the record without the slow waves, or those", "clean", choices=("clean", "removed")),
        PICKS,
        GATHER_KEY,
    ],
    works="gather",
    example="susynvsp dz=20 ntr=70 tube=0.7 echo=1000 | suvspclean | suvspsep >up.su",
    reads=well.READS,
    writes="unscale",
)
