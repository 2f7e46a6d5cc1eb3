import pytest

from su_py import ParameterError
from su_py.flow.chain import resolve, split_stages


@pytest.mark.parametrize(
    "text",
    [
        "a x=1 | b 'y=p | q' z=#2",
        'a x=1|b y="p | q" z=#2  # a comment, with a | and an \' in it',
        "# title\n\na \\\n  x=1 |\n  b y=p\\ \\|\\ q z=#2\n",
        "a x=1 #\n| b 'y=p | q' z=#2",
        "a x=1\nb 'y=p | q' z=#2",
    ],
)
def test_a_chain_reads_as_in_a_shell(text):
    assert split_stages(text) == [["a", "x=1"], ["b", "y=p | q", "z=#2"]]


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("a >b", "holds >"), ("a; b", "holds ;"), ("a f=$F", r"holds \$"), ("a || b", "no program before"),
        ("| a", "no program before"), ("a |", "ends with a"), ("# nothing", "empty"), ("a 'b", "unclosed quote"),
    ],
)  # fmt: skip
def test_what_only_a_shell_could_do_is_refused(text, cause):
    with pytest.raises(ParameterError, match=cause):
        split_stages(text)


def test_a_namesake_is_the_one_on_path_if_there_is_one(tmp_path, monkeypatch):
    monkeypatch.setenv("PATH", str(tmp_path))
    names = (["sugain", "sutvsw"], ["sugain"])
    assert resolve(["sugain"], *names).executable is None
    for name in names[0]:
        (tmp_path / name).touch(0o755)
    assert resolve(["sugain"], *names).executable == str(tmp_path / "sugain")
    assert resolve(["supy", "sugain", "agc=1"], *names)[:3] == ("sugain", ("agc=1",), None)
    assert resolve(["sutvsw"], *names).executable is None
