"""The values in SEG-2's strings: numbers, places, units and dates."""

import contextlib
import datetime
import math
import re
from collections.abc import Mapping
from typing import Any, TypeAlias

from su_py.errors import DataError, warn

Strings: TypeAlias = Mapping[str, Any]

_METRES = {"MET": 1.0, "M": 1.0, "NONE": 1.0, "CENTI": 0.01, "CM": 0.01, "INCH": 0.0254, "IN": 0.0254}
_METRES |= dict.fromkeys(("FEET", "FOOT", "FT"), 0.3048) | {"MILLI": 0.001, "MM": 0.001, "KILO": 1e3, "KM": 1e3}
_SECONDS = {"S": 1.0, "SEC": 1.0, "MS": 1e-3, "MSEC": 1e-3, "US": 1e-6, "USEC": 1e-6, "NS": 1e-9}
_MONTHS = {name: number for number, name in enumerate("jan feb mar apr may jun jul aug sep oct nov dec".split(), 1)}
_MONTHS |= {"mrz": 3, "mai": 5, "okt": 10, "dez": 12}
_BLANKS = ("N/A", "NA", "NONE", "UNKNOWN", "UNDEFINED", "-", "?")
_LONGEST_VALUE = 200
_UTM_ZONES = 60
_HIGHEST_GROUND = 1e4


def text_of(strings: Strings, key: str) -> str:
    text = " ".join(str(strings.get(key, ""))[:_LONGEST_VALUE].upper().split())
    return "" if text in _BLANKS else text


def _words(text: str) -> list[str]:
    """A comma is a decimal point, unless a space follows it or its word has other commas or a point."""
    words: list[str] = []
    for word in re.split(r", |[; ]", text):
        has_thousands = re.fullmatch(r"-?[1-9]\d{0,2}(,\d{3})+\.\d*", word)  # or is it a list? Refused
        is_list = not has_thousands and word.count(",") + ("." in word) > 1
        words += word.split(",") if is_list else [word.replace(",", ".")]
    return [word for word in words if word]


def _parsed(text: str, key: str, trace: int, units: Mapping[str, float], usual: float) -> list[float]:
    suffix = re.search(r"(?<=[\d. ])[A-Z]+$", text)
    unit = units.get(suffix[0]) if suffix else None
    try:
        words = _words(text[: suffix.start()] if suffix and unit else text)
        found = [float(word.replace("D", "E")) * (unit or usual) for word in words]
    except ValueError:
        found = [math.nan]
    if not all(map(math.isfinite, found)):
        raise DataError(f"trace {trace}: {key} '{text[:40]}' is not a number")
    return found


def numbers(strings: Strings, key: str, trace: int) -> list[float]:
    return _parsed(text_of(strings, key), key, trace, {}, 1.0)


def seconds(strings: Strings, key: str, trace: int) -> list[float]:
    return _parsed(text_of(strings, key), key, trace, _SECONDS, 1.0)


def location(strings: Strings, key: str, trace: int) -> list[float]:
    """Up to three coordinates in metres. A UTM zone that stands alone in front of them is left out."""
    text = re.sub(r"^\d\d? ?[C-X] (?=\d{6})", "", text_of(strings, key))
    found = _parsed(text, key, trace, _METRES, _metres_per_unit(strings))
    if len(found) >= 3 and found[0] in range(1, _UTM_ZONES + 1) and min(found[1:3]) > _HIGHEST_GROUND:
        del found[0]
    return found[:3]


def _metres_per_unit(strings: Strings) -> float:
    unit = text_of(strings, "UNITS") or "NONE"
    for name, metres in _METRES.items():
        if unit == name or (len(name) > 2 and unit.startswith(name)):
            return metres
    warn(f"SEG-2 UNITS '{unit[:40]}' is unknown; the positions are taken as metres")
    return 1.0


def count(strings: Strings, *keys: str, most: int = 2**31 - 1, otherwise: int = 0) -> int:
    """The first of these that is a whole number that fits. None of them is worth failing for."""
    found = (re.fullmatch(r"\+?(\d+)([.,]0*)?", text_of(strings, key)) for key in keys)
    return next((int(match[1]) for match in found if match and int(match[1]) <= most), otherwise)


def date_words(strings: Strings) -> dict[str, int]:
    """Whatever can be read of the date and time. The standard puts the day before the month."""
    words: dict[str, int] = {}
    parts = re.findall(r"[a-z]+|\d+", text_of(strings, "ACQUISITION_DATE").lower())[:3]
    with contextlib.suppress(ValueError, KeyError, OverflowError):
        day, month, year = parts[::-1] if len(parts[0] if parts else "") == 4 and parts[0].isdigit() else parts
        if day.isalpha() or (month.isdigit() and int(month) > 12):
            day, month = month, day
        full_year = int(year) + (0 if len(year) > 2 else 2000 if int(year) < 70 else 1900)
        date = datetime.date(full_year, int(month) if month.isdigit() else _MONTHS[month[:3]], int(day))
        words.update(year=date.year, day=date.timetuple().tm_yday)
    time = text_of(strings, "ACQUISITION_TIME")
    if clock := re.match(r"(\d\d?)\D(\d\d?)(?:\D(\d\d?))?", time):
        hour = int(clock[1]) % 12 + 12 * time.endswith("PM") if time.endswith(("AM", "PM")) else int(clock[1])
        words.update(hour=hour, minute=int(clock[2]), sec=int(clock[3] or 0))
    return words
