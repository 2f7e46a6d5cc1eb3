"""Any text is a chain or is refused in one line, and a chain's words are those that /bin/sh makes of it."""

import re
import subprocess

import pytest
from hypothesis import example, given
from hypothesis import strategies as st

from su_py import ParameterError
from su_py.flow.chain import resolve, split_stages
from su_py.flow.recipe import files_read

PIECES = [*"ab=1 \t\n|#'\"\\$`;<(*~{!\u00a0\u00e9\x0c", "\\\n", "\\\\", "\\$", '\\"', "\\`"]
loose = st.lists(st.sampled_from(PIECES), max_size=5).map("".join)
part = st.one_of(
    st.sampled_from(["a", "b=1", " ", " ", "#", "\\\n", "\u00a0", "\x0c"]),
    st.sampled_from(PIECES).map(lambda piece: "\\" + piece[0]),
    loose.map('"{}"'.format),
    loose.map("'{}'".format),
)


def stages_or_none(text):
    try:
        return split_stages(text)
    except ParameterError as error:
        assert len(str(error).splitlines()) == 1
        return None


@given(st.text() | st.lists(st.sampled_from([*PIECES, "\x00", "cat ", "par=", "supy "])).map("".join))
@example("cat a\x00b")
@example("'a\nb'")
@example("~\x00")
def test_any_text(text):
    for words in stages_or_none(text) or ():
        assert words and not any("\x00" in word for word in words)
        try:
            files_read(resolve(words, ["sutvsw"], []))
        except ParameterError as error:
            assert len(str(error).splitlines()) == 1


@given(st.lists(st.lists(part, max_size=8).map("".join), min_size=1, max_size=8))
@example(['"cost \\$5" "\\a\\\\" "a\\\nb" a\\\n#b \u00a0#c ""', "'\\$'", "a \\\n#b"])
def test_the_words_are_the_shells(tails):
    for tail in tails:
        stages = stages_or_none(f"show {tail}")
        expands = re.search("[~$`]", re.sub(r"(?s)\\.", "", tail))  # which only a shell does
        if stages and len(stages) == 1 and not expands:
            script = f"set -f; show() {{ printf '%s\\0' show \"$@\"; }}; show {tail}"
            said = subprocess.run(["/bin/sh", "-c", script], capture_output=True, env={}, check=True).stdout
            assert stages[0] == said.decode().split("\0")[:-1]


@pytest.mark.parametrize(("piece", "words"), [("a", 2), (" ", 1), ("\\\\", 2), ("''", 2), ("a ", 200_001), ("\n", 1)])
def test_a_long_chain_takes_no_more_than_its_length(piece, words):
    assert [len(stage) for stage in split_stages("cat " + piece * 200_000)] == [words]
