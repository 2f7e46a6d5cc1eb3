"""Tables of first breaks."""

from su_py.formats.table import Column, Table, read_table

COLUMNS = (
    Column("fldr", ("shot",), required=False, whole=True),
    Column("tracf", ("channel",), required=False, whole=True),
    Column("depth", unit="m", required=False),
    Column("sx", unit="m", required=False),
    Column("gx", unit="m", required=False),
    Column("time", unit="s", may_be_blank=True),
)


def read_picks(path: str) -> Table:
    return read_table(path, COLUMNS, ("fldr", "tracf", "time"), extra_columns=True)
