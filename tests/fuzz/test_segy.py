import numpy as np
from hypothesis import example, given
from hypothesis import strategies as st

from su_py.formats.segy.mapping import parse_mappings
from tests.formats.builders import segy
from tests.formats.reading import damaged, read_or_refused

VALUES = np.random.default_rng(0).integers(1, 120, (4, 20))
FILES = st.builds(
    lambda code, order, revision, pages: segy(
        VALUES, code, order, {3501: ("B", revision), 3505: ("h", len(pages))}, {109: ("h", 40)}, pages=pages
    ),
    st.sampled_from([1, 3, 5, 6, 7]),
    st.sampled_from("<>"),
    st.integers(0, 2),
    st.sampled_from([[], [], ["((SEG: EndText))"]]),
)
FILE_FIELDS = [3217, 3221, 3225, 3255, 3269, 3273, 3297, 3501, 3503, 3505, 3507, 3513, 3517, 3521, 3525, 3529]
TRACE_FIELDS = [start + byte for start in (3600, 3920) for byte in (69, 71, 73, 99, 109, 115, 117, 169, 215)]
PLACES = [byte - 1 for byte in FILE_FIELDS + TRACE_FIELDS]
EXTENDED = segy(VALUES, binary={3255: ("H", 2), 3501: ("B", 2), 3507: ("I", 1)}, extras=[{97: ("d", 12.5)}])
EXTENSION_FIELDS = [start + byte for start in (3840, 4400) for byte in (0, 32, 96, 128, 136, 138, 144, 156, 160, 232)]


@given(damaged(FILES, PLACES), st.booleans())
@example(segy(VALUES[:1], 6, binary={3501: ("B", 2), 3269: ("I", 1 << 24)})[:-8], False)
def test_a_damaged_file_is_read_or_refused(data, salvage):
    read_or_refused(data, format="segy", salvage=salvage)


@given(damaged(st.just(EXTENDED), EXTENSION_FIELDS), st.booleans(), st.sampled_from([[], parse_mappings(["3d"])]))
def test_a_damaged_extension_is_read_or_refused(data, salvage, mappings):
    read_or_refused(data, format="segy", salvage=salvage, mappings=mappings, metres=True)


@given(st.binary(min_size=400, max_size=400), st.binary(max_size=1000), st.sampled_from([None, "ibm", "int16"]))
def test_any_file_header_and_traces_are_read_or_refused(binary, rest, sample):
    read_or_refused(bytes(3200) + binary + rest, format="segy", sample=sample)


@given(st.integers(0, 3), st.integers(1, 319), st.sampled_from("<>"))
def test_a_cut_file_gives_its_whole_traces_and_an_error(whole, more, order):
    outcome = read_or_refused(segy(VALUES, order=order)[: 3600 + 320 * whole + more])
    assert outcome.error
    assert not whole or np.array_equal(outcome.samples, VALUES[:whole])
