"""YAML as people type it. Every scalar stays text until a model says what it is.

YAML's own guesses would turn ``no`` into false, ``010`` into 8 and ``1:50`` into 110.
"""

import re
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, Self

import yaml

from formats.findings import Finding, RefusalError, error
from formats.text.decoding import decode
from formats.validation import KeyPath, M, dotted, validate

MAX_BYTES = 1 << 22
MAX_VALUES = 200_000
"""Counted with aliases expanded."""
MAX_DEPTH = 40

_GAP_IN_SYNTAX = re.compile(r"(?:(?<=^-)|(?<=\w:))[\u00a0\t]+")
_EMPTY = ("", "~", "null")


@dataclass
class YamlFile:
    """A parsed file that remembers the line of every key."""

    name: str
    content: Any = None
    _lines: dict[str, int] = field(default_factory=dict)
    _values: int = 0

    @classmethod
    def read(cls, path: Path) -> Self:
        try:
            with path.open("rb") as file:
                data = file.read(MAX_BYTES + 1)
        except OSError as fault:
            reason = f"It cannot be read: {fault.strerror}."
            raise RefusalError(error("unreadable", reason, file=str(path))) from None
        try:
            text = decode(data)
        except RefusalError:
            reason = "Its encoding is neither Unicode nor Western European. Save it as UTF-8."
            raise RefusalError(error("encoding", reason, file=path.name)) from None
        return cls.parse(text, path.name)

    @classmethod
    def parse(cls, text: str, name: str) -> Self:
        document = cls(name)
        if len(text) > MAX_BYTES:
            raise document._refusal(None, f"It is longer than {MAX_BYTES >> 20} MB.")
        try:
            root = yaml.compose(_with_plain_indents(text), Loader=yaml.BaseLoader)
        except yaml.YAMLError as fault:
            raise document._syntax_refusal(fault, text) from None
        except RecursionError:
            raise document._refusal(None, "It is nested too deeply.") from None
        document.content = {} if root is None else document._plain(root, ())
        return document

    def as_model(self, model: type[M]) -> M:
        return validate(model, self.content, self.place, self.name)

    def place(self, path: KeyPath) -> str:
        """``line 12 (results.drag.equation)``; for an absent key, the line of its parent."""
        enclosing = (dotted(path[:depth]) for depth in range(len(path), 0, -1))
        line = next((self._lines[key] for key in enclosing if key in self._lines), None)
        return f"line {line} ({dotted(path)})" if line else dotted(path)

    def locate(self, finding: Finding) -> Finding:
        """`finding`, whose place is a dotted key, with this file's name and line."""
        if finding.file:
            return finding
        place = self.place(finding.place.split(".")) if finding.place else None
        return finding.model_copy(update={"file": self.name, "place": place})

    def _plain(self, node: yaml.Node, path: KeyPath) -> Any:
        self._values += 1
        if self._values > MAX_VALUES or len(path) > MAX_DEPTH:
            raise self._refusal(node.start_mark.line, "It is too large, or nested too deeply.")
        self._lines.setdefault(dotted(path), node.start_mark.line + 1)
        if isinstance(node, yaml.MappingNode):
            return self._mapping(node, path)
        if isinstance(node, yaml.SequenceNode):
            return [self._plain(item, (*path, index)) for index, item in enumerate(node.value)]
        unquoted = isinstance(node, yaml.ScalarNode) and not node.style
        return None if unquoted and node.value in _EMPTY else node.value

    def _mapping(self, node: yaml.MappingNode, path: KeyPath) -> dict[str, Any]:
        own: dict[str, Any] = {}
        inherited: dict[str, Any] = {}
        for key, value in node.value:
            line = key.start_mark.line
            if not isinstance(key, yaml.ScalarNode):
                raise self._refusal(line, "Put text that begins with a bracket in quotes.")
            if key.value in own:
                raise self._refusal(line, f'"{key.value}" is given twice. Keep one.')
            if key.value == "<<" and isinstance(value, yaml.MappingNode):
                inherited |= self._plain(value, (*path, "<<"))
                continue
            self._lines[dotted((*path, key.value))] = line + 1
            own[key.value] = self._plain(value, (*path, key.value))
        return inherited | own

    def _syntax_refusal(self, fault: yaml.YAMLError, text: str) -> RefusalError:
        if not isinstance(fault, yaml.MarkedYAMLError) or fault.problem_mark is None:
            line = text.count("\n", 0, getattr(fault, "position", 0))
            return self._refusal(line, "It holds a control character. Save it as plain text.")
        problem = fault.problem or ""
        if "'\\t'" in problem:
            advice = "YAML takes no tabs here: use spaces."
        elif "escape" in problem:
            advice = "Put text that has backslashes in single quotes."
        else:
            advice = (
                f"This is not YAML ({problem}). Check the indentation and brackets, and put "
                'text that holds ": " or begins with a symbol in quotes.'
            )
        return self._refusal(fault.problem_mark.line, advice)

    def _refusal(self, line_index: int | None, message: str) -> RefusalError:
        place = None if line_index is None else f"line {line_index + 1}"
        return RefusalError(error("bad-yaml", message, file=self.name, place=place))


def _with_plain_indents(text: str) -> str:
    """Without the invisible things that editors leave: trailing tabs, no-break spaces as syntax."""
    lines = []
    for line in text.replace("\r\n", "\n").replace("\r", "\n").split("\n"):
        body = line.lstrip(" \u00a0")
        indent = " " * (len(line) - len(body))
        lines.append(indent + _GAP_IN_SYNTAX.sub(" ", body.rstrip("\t\x1a")))
    return "\n".join(lines)


class _Dumper(yaml.SafeDumper):
    def represent_str(self, data: str) -> yaml.ScalarNode:
        style = "|" if "\n" in data else None
        return self.represent_scalar("tag:yaml.org,2002:str", data, style=style)

    def ignore_aliases(self, data: Any) -> bool:
        return True


_Dumper.add_representer(str, _Dumper.represent_str)


def to_yaml(content: Any) -> str:
    """Text for a person to edit, which `YamlFile.parse` reads back."""
    return yaml.dump(content, Dumper=_Dumper, sort_keys=False, allow_unicode=True, width=100)
