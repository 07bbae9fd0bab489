"""YAML as people write it, read into plain data along with the line of every key."""

import codecs
import re
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import yaml

from wuigrid.errors import InputError
from wuigrid.io.tables.files import WINDOWS_FALLBACK, OtherCodePageError

MAX_BYTES = 5_000_000
MAX_DEPTH = 40
MAX_VALUES = 300_000  # aliases can multiply a few lines into billions of values

Key = tuple[str | int, ...]

_MERGE = "tag:yaml.org,2002:merge"
_NUMBERS = ("tag:yaml.org,2002:int", "tag:yaml.org,2002:float")
_NOT_DECIMAL = re.compile(r".*:|[-+]?0[0-9]")  # YAML 1.1 reads 16:00 as 960, and 010 as 8


@dataclass(frozen=True)
class Document:
    content: dict[str, Any]
    lines: dict[Key, int]


def read_yaml(path: Path) -> Document:
    """Read a mapping. Keys stay text as typed, and a key given twice is refused."""
    text = read_text(path)
    try:
        loader = yaml.SafeLoader(text)
        root = loader.get_single_node()
        if not isinstance(root, yaml.MappingNode):
            raise InputError(f"{path} holds no settings. It should have lines of the form `key: value`.")
        builder = _Builder(path, loader)
        return Document(builder.build(root, ()), builder.lines)
    except yaml.MarkedYAMLError as error:
        raise InputError(_syntax_message(path, text, error)) from None
    except yaml.YAMLError:
        raise InputError(f"{path} is not a text file. Save it as plain text in UTF-8.") from None
    except RecursionError:
        raise InputError(f"{path} is nested more than {MAX_DEPTH} deep. Check its brackets.") from None


def read_text(path: Path) -> str:
    """A file of settings as text, however it was saved."""
    try:
        with path.open("rb") as stream:
            raw = stream.read(MAX_BYTES + 1)
    except OSError as error:
        raise InputError(f"{path} cannot be read: {error.strerror}. Check the path.") from None
    if len(raw) > MAX_BYTES:
        raise InputError(f"{path} is over {MAX_BYTES // 10**6} MB, too large for settings. Check the path.")
    if raw.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        text = raw.decode("utf-16", errors="replace")
    elif b"\0" in raw[:2]:
        text = raw.decode("utf-16-be" if raw[0] == 0 else "utf-16-le", errors="replace")
    else:
        try:
            text = raw.decode("utf-8-sig", WINDOWS_FALLBACK)
        except OtherCodePageError as error:
            raise error.told_of(path) from None
    # Text pasted from a page brings no-break spaces, and YAML refuses even a trailing tab.
    lines = text.replace("\xa0", " ").rstrip("\x1a").splitlines()
    return "".join(f"{line.rstrip()}\n" for line in lines)


def _syntax_message(path: Path, text: str, error: yaml.MarkedYAMLError) -> str:
    mark = error.problem_mark or error.context_mark
    lines = text.splitlines() or [""]
    row = min(mark.line if mark else 0, len(lines) - 1)
    if "\t" in lines[row]:
        mend = "Use spaces, not tabs."
    elif lines[row].startswith("```"):
        mend = "Remove the lines of ``` that came with the pasted text."
    elif "\\" in lines[row]:
        mend = "Write paths with / or in single quotes."
    else:
        mend = "Check the indentation, colons, quotes and brackets on this line and the one before."
    return f"{path}, line {row + 1}: not valid YAML ({error.problem}). {mend}"


class _Builder:
    def __init__(self, path: Path, loader: yaml.SafeLoader) -> None:
        self.path, self.loader = path, loader
        self.lines: dict[Key, int] = {}
        self.values = 0

    def build(self, node: yaml.Node, key: Key) -> Any:
        self.values += 1
        if len(key) > MAX_DEPTH:
            raise RecursionError
        if self.values > MAX_VALUES:
            raise InputError(f"{self.path} expands to over {MAX_VALUES:,} values. Use fewer aliases.")
        self.lines.setdefault(key, node.start_mark.line + 1)
        if isinstance(node, yaml.MappingNode):
            return self._mapping(node, key)
        if isinstance(node, yaml.SequenceNode):
            return [self.build(item, (*key, index)) for index, item in enumerate(node.value)]
        if node.tag in _NUMBERS and _NOT_DECIMAL.match(node.value):
            return node.value
        try:
            return self.loader.construct_object(node)
        except (ValueError, KeyError, AttributeError):  # such as 30 February; the schema names the key
            return node.value

    def _mapping(self, node: yaml.MappingNode, key: Key) -> dict[str, Any]:
        own: dict[str, Any] = {}
        merged: dict[str, Any] = {}
        seen: dict[str, int] = {}
        for name_node, value_node in node.value:
            name, line = name_node.value, name_node.start_mark.line + 1
            if name_node.tag == _MERGE:
                merged = self._merged(value_node, key, line) | merged
                continue
            if not isinstance(name, str):
                raise InputError(f"{self.path}, line {line}: a key must be a name. Check the brackets.")
            if name in seen:
                dotted = ".".join(map(str, (*key, name)))
                raise InputError(
                    f"{self.path}, line {line}: {dotted} is given twice (first on line {seen[name]}). "
                    "Join the two into one."
                )
            seen[name] = self.lines[*key, name] = line
            own[name] = self.build(value_node, (*key, name))
        return merged | own

    def _merged(self, node: yaml.Node, key: Key, line: int) -> dict[str, Any]:
        merged: dict[str, Any] = {}
        for part in node.value if isinstance(node, yaml.SequenceNode) else [node]:
            if not isinstance(part, yaml.MappingNode):
                raise InputError(f"{self.path}, line {line}: << must point to a group of keys.")
            merged = self.build(part, key) | merged
        return merged
