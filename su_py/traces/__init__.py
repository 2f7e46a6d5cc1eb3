"""SU traces: the header table, blocks of traces, streams, gathers and geometry."""

from su_py.traces.block import Traces, concatenate, require_length
from su_py.traces.header import DEAD_TRID, DOWN_MARK, HEADER, KEYS, MAX_SAMPLES, UP_MARK, Key, header_bytes, require_key
