"""Short digests of files and of library code, by which the workflow sees what has changed."""

import ast
import hashlib
import json
import os
import re
from collections.abc import Iterable
from functools import cache
from pathlib import Path

from wuigrid.bundle import bundled
from wuigrid.io.files import checksum
from wuigrid.settings.withheld import real_path

PACKAGE = Path(__file__).resolve().parents[1]
MAX_HASHED_BYTES = 4_000_000
# Parsing whole modules would take most of a second at the start of every run.
_IMPORT = re.compile(
    r"^ *((?:from (?:wuigrid|\.)[\w.]* import|import wuigrid)(?: \([^)]*\)|.*))", re.MULTILINE
)
_RESOURCE = re.compile(r"""["'](resources(?:/[\w./-]*|(?=["'])))""")


def stamp_of(paths: Iterable[Path | str]) -> str:
    """Changes when a file does, even for an older one, which Snakemake's test of dates would pass."""
    return _digest(f"{path} {_stamp(real_path(Path(path)))}" for path in paths)


def digest_of(plain: object) -> str:
    """Of anything that JSON can hold."""
    return _digest([json.dumps(plain, sort_keys=True)])


def _stamp(path: Path) -> str:
    status = path.stat()
    if status.st_size > MAX_HASHED_BYTES or path.is_dir():
        return f"{status.st_size} {status.st_mtime_ns}"
    return _checksum_when(path, status.st_size, status.st_ctime_ns)


@cache
def _checksum_when(path: Path, _size: int, _changed_ns: int) -> str:
    return checksum(path)


def code_of(*names: str) -> str:
    """Digest of these modules or packages of wuigrid, all that they import, and the tables that they read."""
    return _digest(f"{path.parent.name}/{path.name} {_stamp(path)}" for path in files_of(*names))


def files_of(*names: str) -> list[Path]:
    """The files that `code_of` digests."""
    found: set[Path] = set()
    waiting: list[Path] = []
    for name in names:
        path = PACKAGE.joinpath(*name.removeprefix("wuigrid.").split("."))
        waiting += _files_in(path) if path.is_dir() else [path.with_suffix(".py").resolve(strict=True)]
    while waiting:
        path = waiting.pop()
        if path not in found:
            found.add(path)
            waiting += _used_by(path) if path.suffix == ".py" else []
    return sorted(found, key=lambda path: path.parts[::-1])


@cache
def _used_by(module: Path) -> list[Path]:
    """The modules that this one imports, even inside a function, and the data that it may read."""
    text = module.read_text(encoding="utf-8")
    used = list(_data_in(module.parent)) if module.parent != PACKAGE else []
    for prefix in (str(bundled(name)) for name in _RESOURCE.findall(text)):
        used += [path for path in _files_in(bundled("resources")) if str(path).startswith(prefix)]
    modules = _files_by_module()
    return used + [modules[name] for name in _imported_names(text, module) if name in modules]


@cache
def _files_by_module() -> dict[str, Path]:
    """Looking an import up here is many times quicker than asking the disk."""
    files = {}
    for path in _files_in(PACKAGE):
        if path.suffix == ".py":
            *package, stem = path.with_suffix("").parts[len(PACKAGE.parts) - 1 :]
            files[".".join(package if stem == "__init__" else [*package, stem])] = path
    return files


@cache
def _data_in(folder: Path) -> list[Path]:
    return [path for path in _files_in(folder) if path.suffix != ".py"]


def _imported_names(text: str, module: Path) -> set[str]:
    """Every dotted name under wuigrid that may be a module."""
    names: set[str] = set()
    for node in ast.parse("\n".join(_IMPORT.findall(text))).body:
        if isinstance(node, ast.Import):
            names |= {alias.name for alias in node.names}
        elif isinstance(node, ast.ImportFrom):
            above = module.relative_to(PACKAGE.parent).parts[: -node.level] if node.level else ()
            source = ".".join(filter(None, (*above, node.module)))
            names |= {source, *(f"{source}.{alias.name}" for alias in node.names)}
    return {name for name in names if name.startswith("wuigrid.")}


@cache
def _files_in(folder: Path) -> list[Path]:
    files = []
    for entry in os.scandir(folder):
        if entry.name.startswith(".") or entry.name.endswith("~") or entry.name == "__pycache__":
            continue
        files += _files_in(folder / entry.name) if entry.is_dir() else [folder / entry.name]
    return files


def _digest(lines: Iterable[str]) -> str:
    return hashlib.sha256("\n".join(lines).encode(errors="replace")).hexdigest()[:16]
