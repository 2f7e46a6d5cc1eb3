"""What every stage of a pipe pays before its first trace."""

from benchmarks.harness import Bench

FILTERS = ("subandpass f=10,80", "sutvsw f=10,80", "supy sugain agc=1", "supy supef", "supy suwind")
ROUNDS = 20


def run(bench: Bench) -> None:
    one = bench.line(0)
    commands = [f"{bench.python} -c 'import numpy'", *(f"{command} <{one}" for command in FILTERS)]
    # In turns, so that a drift in the machine's speed falls on all alike.
    numpy, *ours = map(min, zip(*([bench.run(command) for command in commands] for _ in range(ROUNDS)), strict=True))
    for command, seconds in zip(FILTERS, ours, strict=True):
        measured = f"{seconds:.3f} s, import numpy {numpy:.3f} s, {seconds / numpy:.2f} times"
        bench.record(
            f"start-up of {command.removeprefix('supy ')}", measured, "at most 1.5 times", seconds <= 1.5 * numpy
        )
