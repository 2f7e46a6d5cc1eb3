"""surange, sugethw, sushw and suchw."""

import numpy as np
import pytest

from tests.support import fails, noise, run, su_bytes


def words(command, key, traces, **options):
    return run(f"supy {command}", traces, **options).traces.headers[key].tolist()


@pytest.mark.parametrize("block", [1, 100])
def test_surange_prints_ranges_and_scaled_limits(block):
    traces = noise(3, 8, ep=[0, -5, 0], d2=[0.5, 0.25, 1], scalco=-10, sx=[10, 30, 30], sy=[5, 5, -20])
    assert run("supy surange", traces, SU_PY_BLOCK=block).text == (
        "3 traces:\ntracl    1 3 (1 - 3)\ntracr    1 3 (1 - 3)\nep       -5 0 (0 - 0)\ntrid     1\nscalco   -10\n"
        "sx       10 30 (10 - 30)\nsy       -20 5 (5 - -20)\nns       8\ndt       4000\n"
        "d2       0.250000 1.000000 (0.500000 - 1.000000)\n"
        "\nShot coordinate limits:\n\tNorth(1,0.5) South(3,-2) East(3,0.5) West(1,0.5)\n"
        "\nMidpoint coordinate limits:\n\tNorth(0.5,0.25) South(1.5,-1) East(1.5,0.25) West(0.5,0.25)\n"
    )


def test_surange_measures_midpoint_steps_in_scaled_units():
    traces = noise(3, 8, scalco=-10, gx=[0, 600, 2400], gy=[0, 800, 3200])  # midpoints 50 m and 150 m apart
    assert run("supy surange key=ep dim=2", traces, SU_PY_BLOCK=2).text.splitlines()[2:] == [
        "Min CMP interval = 50 m",
        "Max CMP interval = 150 m",
        "Line length = 0.3 km (using avg CMP interval of 100 m)",
    ]


def test_surange_tells_what_it_saw_of_a_cut_stream():
    result = fails("supy surange key=tracl", 1, "cut", "trace 6", stdin=su_bytes(noise())[:-4])
    assert result.text == "5 traces:\ntracl    1 5 (1 - 5)\n"


def test_sugethw_forms():
    traces = noise(2, 8, offset=[-7, 8], d2=0.25)
    assert (
        run("supy sugethw offset d2", traces).text == "offset=-7\t    d2=0.250000\t\n\noffset=8\t    d2=0.250000\t\n\n"
    )
    assert run("supy sugethw key=d2,offset output=geom", traces).text == "0.250000 -7 \n0.250000 8 \n"
    binary = run("supy sugethw key=offset,d2 output=binary", su_bytes(traces, "big")).stdout
    assert np.frombuffer(binary, np.float32).tolist() == [-7, 0.25, 8, 0.25]


def test_sugethw_warns_when_a_float_loses_digits():
    assert "sx has more digits" in run("supy sugethw key=sx output=binary", noise(sx=2**24 + 1), quiet=False).stderr


@pytest.mark.parametrize(
    "arguments, expected",
    [
        ("a=10 b=2 c=100 j=3", [10, 12, 14, 110, 112, 114]),
        ("b=1 c=10 j=4 d=3", [3, 10, 11, 12, 13, 20]),
        ("a=1 b=-0.75", [1, 0, 0, -1, -2, -2]),
        ("b=1 c=100 j=0 d=-2", [-2, -1, 0, 1, 2, 3]),
        ("a=2147483647", [2147483647] * 6),
    ],
)
def test_sushw_formula_runs_on_across_blocks(arguments, expected):
    assert words(f"sushw {arguments}", "cdp", noise(), SU_PY_BLOCK=4) == expected


@pytest.mark.parametrize("ns", [3, 12])
def test_setting_ns_cuts_or_pads(ns):
    traces = noise(2, 8)
    expected = np.pad(traces.samples, ((0, 0), (0, 4)))[:, :ns]
    np.testing.assert_array_equal(run(f"supy sushw key=ns a={ns}", traces).samples, expected)
    np.testing.assert_array_equal(run(f"supy suchw key1=ns a={ns} b=0", traces).samples, expected)


def test_sushw_reads_values_from_a_file(tmp_path):
    np.array([1.9, 0.5, -2.9, 1.5, 3, 2.5], np.float32).tofile(tmp_path / "values")
    command, options = "supy sushw key=ep,d2 infile=values", {"cwd": tmp_path, "SU_PY_BLOCK": 2}
    assert run(command, noise(3), **options).traces.headers[["ep", "d2"]].tolist() == [(1, 0.5), (-2, 1.5), (3, 2.5)]
    assert run(f"{command} a=10,0 b=1,0", noise(5), **options).traces.headers["ep"].tolist() == [1, -2, 3, 13, 14]
    assert len(fails(command, 1, "values ends at trace 4", stdin=noise(5), **options).traces) == 3
    assert "more values than the 2 traces" in run(command, noise(2), quiet=False, **options).stderr
    (tmp_path / "values").write_text("100 200\n300 400\n500 600\n")
    fails(command, 1, "is text", stdin=noise(3), **options)


def test_suchw_uses_powers_and_earlier_results():
    traces = noise(3, 8, sx=[3, 5, -8], sy=[4, 12, 15])
    command = "suchw key1=ep,offset key2=sx,ep key3=sy,sy c=1,0 e=2,0.5 f=2,1"
    assert words(command, "offset", traces) == [5, 13, 17]
    assert words("suchw key2=sx d=2", "cdp", traces) == [1, 2, -4]
    assert words("suchw key1=f2 key2=sx a=1 d=4", "f2", traces) == [1, 1.5, -1.75]


def test_header_programs_leave_every_other_byte_alone():
    traces = noise(2, 8, ep=7)
    traces.headers["unass"], traces.headers["dt"], traces.samples[0, 0] = 99, 0, np.nan
    stream = su_bytes(traces, "big")
    assert run("supy sushw key=ep a=1 | supy suchw key1=ep key2=ep b=7 | supy suwind", stream).stdout == stream


@pytest.mark.parametrize(
    "command, status, phrase",
    [
        ("sushw key=dt a=70000", 1, "70000 does not fit the header word dt"),
        ("sushw key=sut a=32765 b=1", 1, "trace 4: 32768 does not fit"),
        ("sushw key=ns a=10 b=1", 1, "trace 2 would have ns=11"),
        ("sushw key=ns a=0", 1, "ns=0"),
        ("sushw key=sx,gx a=1", 2, "a= needs one value for each"),
        ("sushw key=ofset a=1", 2, "did you mean offset?"),
        ("suchw d=0", 2, "d=0"),
        ("suchw key2=ep e=-1", 1, "trace 1: the new cdp is undefined"),
        ("suchw key1=sx,gx key2=ep", 2, "key2= needs one value for each"),
        ("sugethw", 2, "key= is required"),
        ("sugethw key=sx gx", 2, "with commas"),
        ("surange key=cpd", 2, "not a header word"),
    ],
)
def test_refusals(command, status, phrase):
    fails(f"supy {command}", status, phrase, stdin=noise())


def test_only_running_numbers_are_refused_in_a_split_run():
    assert words("sushw key=ep a=3", "ep", noise(2), SU_PY_SPLIT_KEY="fldr") == [3, 3]
    for arguments in ("b=1", "c=1 j=2", "infile=values"):
        fails(f"supy sushw {arguments}", 2, "split run", stdin=noise(), SU_PY_SPLIT_KEY="fldr")
