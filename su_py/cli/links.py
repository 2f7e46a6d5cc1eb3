"""The symbolic links by which SU's namesakes run under their own names."""

import os
import shutil
import sys
from pathlib import Path

from su_py.errors import DataError, warn


def launcher() -> Path:
    """The `supy` that is running, by the path that it was called by, so that its folder is the one on PATH."""
    called = sys.argv[0] if os.path.basename(sys.argv[0]) == "supy" else shutil.which("supy")
    if not called:
        raise DataError("cannot find the executable supy to link to; put its folder on PATH")
    return Path(os.path.abspath(called))


def is_ours(path: Path) -> bool:
    """True even for a link whose `supy` has since been moved or removed."""
    return path.is_symlink() and path.readlink().name == "supy"


def link(folder: Path, namesakes: list[str]) -> str:
    """Add the namesakes that neither PATH nor the folder has, mend its stale links, and return the account of it."""
    supy = launcher()
    added: list[str] = []
    left: dict[str, list[str]] = {}
    try:
        folder.mkdir(parents=True, exist_ok=True)
        target = Path("supy") if folder.samefile(supy.parent) else supy
        for name in namesakes:
            found, here = Path(shutil.which(name) or folder / name), folder / name
            if is_ours(here) and not here.exists():
                here.unlink()
                if found == here or is_ours(found):
                    here.symlink_to(target)
                    left.setdefault(f"Mended in {folder}", []).append(name)
                else:  # mended, it could hide the program that has come since
                    left.setdefault(f"Removed broken links, since {found.parent} has", []).append(name)
            elif not os.path.lexists(found):
                found.symlink_to(target)
                added.append(name)
            elif not is_ours(found):
                left.setdefault(f"Left alone, already in {found.parent}", []).append(name)
            else:
                left.setdefault(f"Left alone, already linked in {found.parent}", []).append(name)
    except OSError as error:
        raise DataError(
            f"cannot add links to {folder}: {error.strerror}; name a folder of yours: supy link DIR"
        ) from None
    if added and os.path.realpath(folder) not in map(os.path.realpath, os.get_exec_path()):
        warn(f"{folder} is not on PATH; add it, or scripts will not find these programs")
    return _account({f"Added to {folder}": added, **left})


def unlink(folder: Path, namesakes: list[str]) -> str:
    """Remove the links that `link` made, and nothing else."""
    if not folder.is_dir():
        raise DataError(f"{folder} is not a folder")
    present = [name for name in namesakes if os.path.lexists(folder / name)]
    removed = [name for name in present if is_ours(folder / name)]
    for name in removed:
        (folder / name).unlink()
    kept = [name for name in present if name not in removed]
    return _account({f"Removed from {folder}": removed, **({"Left alone, not links to supy": kept} if kept else {})})


def _account(groups: dict[str, list[str]]) -> str:
    return "".join(f"{title}: {' '.join(names) or 'none'}\n" for title, names in groups.items())
