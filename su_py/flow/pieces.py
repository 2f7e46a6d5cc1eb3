"""The pieces of one output: making each, keeping them for a later run, and joining them."""

import contextlib
import glob
import hashlib
import json
import os
import re
import shutil
from collections.abc import Callable, Mapping
from typing import NamedTuple

from su_py import __version__
from su_py.errors import DataError
from su_py.files import whole_file, write_text
from su_py.flow.census import Census, take_census
from su_py.flow.chain import Stage
from su_py.flow.pipeline import run_pipeline
from su_py.flow.recipe import Recipe, is_same

VERSION = 1
_FINISHED = re.compile(r"(\d+)-([0-9a-f]{64})")
_SAID = ".said"  # beside a piece, if its stages said anything
_WRITER_IF_UNSTATED = "0.1.0"
_CHUNK = 1 << 20


class Task(NamedTuple):
    """All that a machine needs to make one piece. Paths are absolute, and a `span` of None is the whole input."""

    number: int
    stages: tuple[Stage, ...]
    source: str
    span: tuple[int, int] | None
    key: str | None
    store: str
    folder: str
    variables: Mapping[str, str]
    version: str = __version__


class Piece(NamedTuple):
    path: str
    census: Census
    messages: list[str]


def make_piece(task: Task, watch: Callable[[int], None]) -> Piece:
    """A piece gets its name, which holds its checksum, only once it is whole and on the disk."""
    if task.version != __version__:
        raise DataError(f"a worker has su_py {__version__} and this run has {task.version}; install the same on both")
    if not os.path.isdir(task.store) or not os.path.exists(task.source):
        raise DataError(f"a worker cannot see {task.source} or {task.store}; all must share these paths")
    # Dask asks again for a piece whose worker died before it could say that it had finished.
    for name in glob.glob(f"{task.number}-*", root_dir=task.store):
        if piece := _if_whole(os.path.join(task.store, name), lambda: watch(0), task.key):
            return piece
    partial = os.path.join(task.store, f"{task.number}.{os.urandom(4).hex()}.partial")
    try:
        with open(task.source, "rb", buffering=0) as source, open(partial, "xb") as file:
            environment = {**os.environ, **task.variables}
            said = run_pipeline(task.stages, source.fileno(), task.span, file.write, watch, environment, task.folder)
            file.flush()
            os.fsync(file.fileno())
        census = take_census(partial, lambda: None, task.key)
        if census.cut or (task.key and census.size and census.fault):
            cause = str(census.fault).replace("the input", "it")
            raise DataError(f"every stage reported success, but the chain's output is not sound SU: {cause}")
        path = os.path.join(task.store, f"{task.number}-{census.sha256}")
        if said:
            write_text(path + _SAID, json.dumps(said))
        os.replace(partial, path)
        return Piece(path, census, said)
    finally:
        with contextlib.suppress(FileNotFoundError):
            os.unlink(partial)


def _if_whole(path: str, check: Callable[[], None], key: str | None) -> Piece | None:
    match = _FINISHED.fullmatch(os.path.basename(path))
    if not match or (census := take_census(path, check, key)).sha256 != match[2]:
        return None
    try:
        with open(path + _SAID, "rb") as file:
            return Piece(path, census, [str(line) for line in json.load(file)])
    except FileNotFoundError:
        return Piece(path, census, [])
    except (ValueError, TypeError):
        return None


class Store:
    """A hidden folder beside the output. It holds pieces for one `plan` and version of su_py, or is emptied."""

    def __init__(self, output: str, plan: Recipe, fresh: bool) -> None:
        folder, name = os.path.split(output)
        self.path = os.path.join(folder, hidden_name(name, "pieces"))
        plan_path = os.path.join(self.path, "plan.json")
        head = {"format": "su_py pieces", "version": VERSION, "su_py": __version__}
        with contextlib.suppress(OSError, ValueError, TypeError, KeyError, AttributeError), open(plan_path) as file:
            old = {"su_py": _WRITER_IF_UNSTATED, **json.load(file)}
            if not fresh and is_same(old.pop("plan"), plan, plan_path) and old == head:
                return
        self.remove()
        os.mkdir(self.path)
        write_text(plan_path, json.dumps({**head, "plan": plan}, indent=1))

    def finished(self, check: Callable[[], None], key: str | None) -> dict[int, Piece]:
        """The pieces that an earlier run left whole. Anything else that it left is removed."""
        pieces = {}
        paths = {name: os.path.join(self.path, name) for name in os.listdir(self.path) if name != "plan.json"}
        for name, path in paths.items():
            if piece := _if_whole(path, check, key):
                pieces[int(name.partition("-")[0])] = piece
        whole = {piece.path for piece in pieces.values()}
        for path in paths.values():
            if path.removesuffix(_SAID) not in whole:
                with contextlib.suppress(FileNotFoundError):
                    os.unlink(path)
        return pieces

    def join(self, pieces: list[Piece], check: Callable[[], None]) -> tuple[str, str]:
        """A file of all the pieces in order, and its checksum."""
        if len(pieces) == 1:
            return pieces[0].path, pieces[0].census.sha256
        path, digest = os.path.join(self.path, "joined"), hashlib.sha256()
        with whole_file(path) as joined:
            for piece in pieces:
                with open(piece.path, "rb") as file:
                    while data := file.read(_CHUNK):
                        check()
                        digest.update(data)
                        joined.write(data)
                    if file.tell() != piece.census.size:
                        raise DataError(f"{piece.path} has changed since it was made; run again")
        return path, digest.hexdigest()

    def remove(self) -> None:
        shutil.rmtree(self.path, ignore_errors=True)

    def remove_if_bare(self) -> None:
        with contextlib.suppress(OSError):
            if not any(map(_FINISHED.fullmatch, os.listdir(self.path))):
                self.remove()


def hidden_name(name: str, kind: str) -> str:
    """For what belongs to the output `name`. A name near the system's limit is shortened, and stays distinct."""
    raw = os.fsencode(name)
    return f".{name if len(raw) < 200 else hashlib.sha256(raw).hexdigest()}.{kind}"
