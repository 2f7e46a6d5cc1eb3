import json
import os
from typing import Any

import numpy as np

from su_py.cli import ANY_COUNT, Job, Key, Param, Program
from su_py.dsp.spectrum import BAND_TRACES, usable_band
from su_py.errors import DataError
from su_py.surveys.inspection import FIRST_RECORDS, ONE_RECORD_IN, Inspection
from su_py.surveys.summary import Summary

JSON_VERSION = 1


def scan(job: Job) -> tuple[dict[str, Any], DataError | None]:
    """The report on every whole trace, and the error that ended the stream early, if any."""
    head, summary, fault = job.head(BAND_TRACES).samples, Summary(job.args.key), None
    inspection = Inspection(job.args.every)
    try:
        for block in job.blocks():
            summary.add(block)
            inspection.add(block)
    except DataError as error:
        fault = error
    inspection.finish()
    job.console.count_warnings()
    found = summary.report()
    band = found["dt"] and usable_band(head[np.isfinite(head).all(axis=1)], found["dt"][0])
    sizes = {"traces": summary.traces, "ns": job.ns, "bytes": summary.traces * job.reader.trace_bytes}
    report = {"version": JSON_VERSION, "endian": job.reader.order, **sizes, **found}
    return {
        **report,
        "band": band,
        "error": fault and str(fault),
        **summary.remarks(),
        "doubts": job.console.warnings,
    }, fault


def _span(ends: Any, unit: str = "", digits: int = 10) -> str:
    return " to ".join(dict.fromkeys(f"{end:.{digits}g}" for end in ends)) + (f" {unit}" if unit else "")


def _flagged(tally: dict[str, Any]) -> str:
    more = ", ..." if tally["count"] > len(tally["first"]) else ""
    return f"{tally['count']} (trace {', '.join(map(str, tally['first']))}{more})" if tally["count"] else "none"


def as_text(report: dict[str, Any]) -> str:
    dt, start = report["dt"], report["start"]
    rows = [
        ("Byte order", f"{report['endian']}-endian"),
        ("Size", f"{report['traces']} x {report['ns']} samples, {report['bytes']:,} bytes"),
        ("Interval", f"{_span(dt, 's')}, Nyquist {0.5 / dt[1]:g} Hz" if dt else "none in the headers; give dt="),
        ("Starts at", _span(start, "s")),
    ]
    rows += [("Length", f"{(report['ns'] - 1) * dt[1]:g} s")] if dt else []
    rows += [
        (f"Gathers by {key}", f"{each['count']} of {_span(each['traces'])} traces, {key} {_span(each['values'])}")
        for key, each in report["gathers"].items()
        if each["values"] != [0, 0]
    ] or [("Gathers", f"none: {' and '.join(report['gathers'])} are empty")]
    rows += [(key, _span(ends, report["length_unit"])) for key, ends in report["geometry"].items()] or [
        ("Geometry", "none; sugeometry sets it")
    ]
    amplitude = report["amplitude"] and f"{_span(report['amplitude'], digits=5)}, rms {report['rms']:.5g}"
    rows += [
        ("Amplitude", amplitude or "no finite samples"),
        ("Dead traces", _flagged(report["dead"])),
        ("NaN or infinite", _flagged(report["nonfinite"])),
        ("Usable band", _span(report["band"], "Hz") if report["band"] else "unknown"),
    ]
    rows += [("Auxiliary", _flagged(report["auxiliary"]))] * bool(report["auxiliary"]["count"])
    rows += [("Doubt", doubt) for doubt in report["doubts"]]
    return "".join(f"{label:<17} {text}\n" for label, text in rows)


def run(job: Job) -> None:
    job.console.shows_warnings = not (os.isatty(1) and os.isatty(2))  # there the report itself shows them
    report, fault = scan(job)
    job.print(json.dumps(report, indent=2) + "\n" if job.args.json else as_text(report))
    if fault:
        raise fault


PROGRAM = Program(
    group="In and out",
    summary="say what a stream is, and what in its headers cannot be right",
    details=f"""
        Run it first on a new file. Headers that contradict each other or the record are listed as doubts. Every
        header is read. The waves are read in the first {FIRST_RECORDS} records, in any whose amplitudes fade unlike
        theirs, and in one in every= of the rest.

        Positions have their scalars applied. The usable band is the one that sutvsw would choose, from the first
        {BAND_TRACES} traces. A damaged stream is described up to the damage, and then the status is 1.
    """,
    params=[
        Param("json", bool, "print JSON, in which each range is [least, greatest] or null", False),
        Param("key", Key, "header words to count gathers by, each on its own", ["fldr", "cdp"], count=ANY_COUNT),
        Param("every", int, "check the waves of one record in so many; 1 checks all", ONE_RECORD_IN, low=1),
    ],
    works="stream",
    computes=False,
    output="other",
    example="susyntrace | suscan",
    reads="ns dt d1 delrt f1 trid fldr cdp offset sx sy gx gy selev gelev sdepth scalco scalel",
)
