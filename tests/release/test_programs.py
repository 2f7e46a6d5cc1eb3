"""Every program and parameter of the release is still there, with its default, its choices and its range."""

import configparser
import json
import os
import re
import shlex
from pathlib import Path

import pytest

from su_py import programs
from tests.support import ROOT, run

LONG_LIST = 12  # stands for a list of any length
NAMES = re.compile(r"([\w/]+)(?:\[(\d+)(-)?(\d+)?\])?")
FLAGS = {"0": ("0", "no", "false"), "1": ("1", "yes", "true")}


def read_manifest():
    """The rows of each program, and the names of those that are installed."""
    rows, installed = {}, []
    for line in Path(__file__).with_name("programs.txt").read_text().splitlines():
        if line[:1].isalpha():
            program, kind, *common = line.split()
            rows[program] = [row for row in rows.get("common", []) if row[0] in common]
            assert len(rows[program]) == len(common)
            installed += [program] * (kind == "installed")
        elif line.startswith(" "):
            rows[program].append(line.split(maxsplit=2))
    del rows["common"]
    return rows, installed


RELEASED, INSTALLED = read_manifest()


def meaning(text):
    try:
        return float(text)
    except ValueError:
        return text


def plain(value):
    return list(value) if isinstance(value, tuple) else value


def check_values(param, texts, least, ranged, most):
    for text in texts:
        if least:
            for length in (int(least), int(most or (LONG_LIST if ranged else least))):
                assert plain(param.parse(",".join([text] * length))) == [meaning(text)] * length, param.name
        else:
            is_flag = isinstance(param.parse(text), bool)
            for spelling in FLAGS[text] if is_flag else [text]:
                # A parameter that took one value may come to take a list.
                assert plain(param.parse(spelling)) in (meaning(text), [meaning(text)]), param.name


@pytest.mark.parametrize("program", RELEASED)
def test_released_parameters_keep_their_defaults_and_values(program):
    assert program in programs.names()
    today = {name: param for param in programs.load(program).all_params() for name in (param.name, *param.aliases)}
    for heading, default, values in RELEASED[program]:
        names, *lengths = NAMES.fullmatch(heading).groups()
        name, *aliases = names.split("/")
        assert name in today
        assert all(today.get(alias) is today[name] for alias in aliases), names
        if today[name].unset.startswith(f"{default}; more for close"):  # the same, but on a fibre's spacing
            assert today[name].default is None
        else:
            assert plain(today[name].default) == (None if default == "-" else json.loads(default)), name
        check_values(today[name], shlex.split(values), *lengths)


def test_released_executables_are_in_the_checkout_and_are_installed():
    setup = configparser.ConfigParser()
    setup.read(ROOT / "setup.cfg")
    scripts = re.findall(r"(\w+) *=", setup["options.entry_points"]["console_scripts"])
    assert [name for name in INSTALLED if name not in scripts or not os.access(ROOT / "bin" / name, os.X_OK)] == []


def test_supy_lists_every_released_program():
    assert set(RELEASED) <= set(re.findall(r"^ +(su\w+)", run("supy").text, re.MULTILINE))
