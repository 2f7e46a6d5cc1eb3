import pytest

from tests.support import fails, noise, run


@pytest.mark.parametrize(
    ("command", "phrases"),
    [
        ("sutvsw freq=10,60", ["freq=", "did you mean f="]),
        ("sutvsw nfilt 3", ["'nfilt'", "nfilt=VALUE"]),
        ("sutvsw nfilt= 3", ["nfilt=", "no space"]),
        ("sutvsw window=abc", ["window=abc", "not a number"]),
        ("sutvsw window=nan", ["window=nan", "not a number"]),
        ("sutvsw window=1,5", ["window=1,5", "with a point"]),
        ("sutvsw window=200", ["window=200", "in seconds"]),
        ("sutvsw nfilt=2.5", ["nfilt=2.5", "whole"]),
        ("sutvsw nfilt=0", ["nfilt=0", "from 1"]),
        ("sutvsw f=10", ["f=10", "2 values"]),
        ("sutvsw f=60,10", ["f=60,10", "rise"]),
        ("sutvsw f=10,200", ["f=10,200", "Nyquist", "125"]),
        ("sutvsw shape=gaus", ["did you mean gauss"]),
        ("sutvsw alpha=2", ["alpha=", "no effect"]),
        ("sutvsw line.su", ["<line.su"]),
        ("suscan key=ofset", ["did you mean offset"]),
        ("sutvsw par=absent.par", ["absent.par", "No such file"]),
        ("supy sutvws", ["did you mean sutvsw"]),
    ],
)
def test_a_bad_argument_is_named(command, phrases):
    assert not fails(command, 2, *phrases, stdin=noise()).stdout


@pytest.mark.parametrize(
    "content",
    [
        b"f=10,60 nfilt=3\nshape=smooth\n",
        b"\xef\xbb\xbf# whitening\r\nf = 10, 60  # Hz\r\n\r\nnfilt=3\r\nshape='smooth'\r\n",
        "Line 7, \u015fubat\nf=10,\n  60\nnfilt=3; shape=smooth".encode("utf-16"),
    ],
)
def test_a_par_file_is_as_good_as_the_command_line(tmp_path, content):
    (tmp_path / "a.par").write_bytes(content)
    expected = run("sutvsw f=10,60 nfilt=4 shape=smooth", noise()).stdout
    assert run("sutvsw nfilt=4 par=a.par", noise(), tmp_path).stdout == expected


def test_a_slip_in_a_par_file_names_its_line(tmp_path):
    (tmp_path / "a.par").write_text("f=10,60\nnfilt 3\n")
    fails("sutvsw par=a.par", 2, "a.par, line 2", "nfilt 3", stdin=noise(), cwd=tmp_path)
    (tmp_path / "b.par").write_text("par=b.par\n")
    fails("sutvsw par=b.par", 2, "circle", stdin=noise(), cwd=tmp_path)


def test_supy_lists_by_job_and_runs_by_name():
    listing = run("supy").text
    assert listing.index("Whitening") < listing.index("sutvsw") < listing.index("Deconvolution")
    assert run("supy sutvsw f=10,60", noise()).stdout == run("sutvsw f=10,60", noise()).stdout
