"""SU's names and numbers for colours."""

import colorsys
from types import SimpleNamespace
from typing import Any

import numpy as np

from su_py.errors import warn

# Evenly spaced colours from the bottom of each scale to its top, as seen on a screen.
_SCALES = {
    "hsv0": "000000 ffffff",
    "hsv1": "ff0000 ffff00 00ff00 00ffff 0000ff",
    "hsv2": "0000ff 00ffff 00ff00 ffff00 ff0000",
    "hsv3": "6468ff 4b99ff 32e0ff 17ffbf 00ff51 1ce600 79cb00 b3ab00 994c00",
    "hsv4": "6666ff 9cf1ee c8ecc7 f2f1e9 ffffff e7d7d7 e09d9d e75757 ff0000",
    "hsv5": "ff0000 e75757 e09d9d e7d7d7 ffffff f2f1e9 c8ecc7 9cf1ee 6666ff",
    "hsv6": "6666ff 4bfffa 38ff32 fff117 ff0000 e75757 e0a1a1 e7d7d7 ffffff",
    "hsv7": "6468ff 4b99ff 32e0ff 17ffbf 02ff52 7be757 d6e0a1 e7e1d7 ffffff",
    "hsv8": "ffffff e7d7d7 e0a1a1 e75757 ff0000 fff117 38ff32 4bfffa 6666ff",
    "hsv9": "ffffff e7e1d7 d6e0a1 7be757 02ff52 17ffbf 32e0ff 4b99ff 6468ff",
    "hsv10": "02ff52 7be757 d6e0a1 e7e1d7 ffffff f2f1e9 c8ecc7 9cf1ee 6666ff",
    "hsv11": "994c00 cd3200 ff0000 ff9700 d5ff00",
    "hsv12": "d5ff00 ff9700 ff0000 cd3200 994c00",
    "hsv13": "994c00 cdac00 d7ff00 ff9200 ff0000",
    "rgb0": "ffffff 000000",
    "rgb1": "0040c0 f0f0f0 e00050",
    "rgb2": "085c40 f0f0f0 e00050",
    "rgb3": "0040c0 f0f0f0 725b3f",
    "rgb4": "085c40 f0f0f0 725b3f",
    "rgb5": "0040c0 f0f0f0 a04000",
    "rgb6": "085c40 f0f0f0 a04000",
    "rgb7": "0040c0 f0f0f0 ff8000",
    "rgb8": "085c40 f0f0f0 ff8000",
    "rgb9": "085c40 b0b0b0 725b3f",
    "rgb10": "0040c0 b0b0b0 725b3f",
    "rgb11": "0040c0 d0b020 725b3f",
}
_OLD_NAMES = {"gray": "rgb0", "hue": "hsv1", "default": "rgb0"}
_NUMBERED = ("black", "white", "red", "green", "blue", "darkturquoise", "magenta", "goldenrod")


def colour(name: str, otherwise: str = "black") -> str:
    from matplotlib.colors import is_color_like

    if name.isdigit():
        return _NUMBERED[int(name) % len(_NUMBERED)]
    if name == "none" or not is_color_like(plain := name.replace(" ", "").lower()):
        if name != "none":
            warn(f"no colour is named {name}, so {otherwise} is used")
        return otherwise
    return plain


def _blend(colours: Any) -> Any:
    from matplotlib.colors import LinearSegmentedColormap

    return LinearSegmentedColormap.from_list("", colours)


def named_scale(name: str) -> Any:
    from matplotlib import colormaps

    if (known := _OLD_NAMES.get(name, name)) in _SCALES:
        return _blend([f"#{each}" for each in _SCALES[known].split()])
    if name in colormaps:
        return colormaps[name]
    warn(f"no colour map is named {name}, so gray is used")
    return named_scale("gray")


def given_scale(args: SimpleNamespace) -> Any:
    """From the colours of its bottom, middle and top, blended in the model that they are given in."""
    is_hls = not (args.brgb or args.wrgb or args.grgb) and bool(args.bhls or args.whls or args.ghls)
    bottom, middle, top = (
        (args.whls or (0, 1, 0), args.ghls, args.bhls) if is_hls else (args.wrgb, args.grgb, args.brgb)
    )
    anchors = np.clip([bottom or (1, 1, 1), *([middle] if middle and args.threecolor else []), top or (0, 0, 0)], 0, 1)
    steps = _blend(anchors)(np.arange(256))[:, :3]
    return _blend([colorsys.hls_to_rgb(*step) for step in steps] if is_hls else steps)
