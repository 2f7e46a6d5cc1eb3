"""The lighter namesakes and the velocity scan, against SU's own programs."""

from benchmarks.harness import SAMPLES, TRACES, Bench

STAGES = (
    "suop op=abs", "suop op=db", "suop op=despike nw=5", "suhtmath key=offset op=mult", "suspecfx", "suspecfk", "sufft",
    "sustatic v1=2000", "suflip flip=2", "suflip", "suvlength ns=1500", "sunormalize", "sunormalize norm=max",
    "segyclean", "segyhdrs", "segywrite tape=line.sgy", "supsimage verbose=0",
)  # fmt: skip


def within_twice(bench: Bench, command: str, start_up: float) -> None:
    mine = bench.seconds(f"supy {command}", 1) - start_up
    theirs = (
        bench.seconds(f"CWPROOT={bench.su_bin}/.. {bench.su_command(command)}" + " 2>/dev/null", 1)
        if bench.su_bin
        else 0
    )
    measured = f"{mine:.2f} s" + f", SU {theirs:.2f} s" * bool(theirs)
    bench.record(command.split(" <")[0], measured, "at most twice SU's time", mine <= 2 * theirs if theirs else None)


def run(bench: Bench) -> None:
    line, tenth = bench.line(TRACES), bench.line(TRACES // 10)
    start_up = bench.seconds("supy suop --version", 1)
    bench.run(f"supy sushw key=sut,scalel a=3,1 <{line} >statics.su; supy sufft <{line} >spectra.su")
    for stage in STAGES:
        within_twice(bench, f"{stage} <{'statics.su' if 'sustatic' in stage else line}", start_up)
    bench.run(f"supy sustrip head=headers outpar=/dev/null <{line} >bare.bin; head -c 8000000 bare.bin >some.bin")
    bench.run("supy b2a outpar=/dev/null <some.bin >some.txt")
    for command in (
        "suamp <spectra.su", "segyread tape=line.sgy", f"supaste ns={SAMPLES} <bare.bin",
        "b2a outpar=/dev/null <some.bin", "a2b <some.txt",
    ):  # fmt: skip
        within_twice(bench, command, start_up)
    bench.run("rm statics.su spectra.su line.sgy bare.bin")
    bench.race("suvelan, a tenth", f"supy suvelan <{tenth}", bench.su_command(f"suvelan <{tenth}"), "SU", 3)
