"""Between a model's content and the flat texts of its form.

A field is named by its path, as ``results.0.inputs.1.channel``. Each entry of a list or mapping
has a field ``@``, which holds its name if it has one.
"""

import re
from collections.abc import Iterator, Mapping
from typing import Any

from formats.findings import Finding, RefusalError, error, refuse_errors
from formats.yaml_file import YamlFile, to_yaml
from portal.deposit.editing.shapes import Group, Leaf, Many, Shape

Texts = dict[str, str]


def joined(parent: str, child: object) -> str:
    return f"{parent}.{child}" if parent else str(child)


def entries(texts: Mapping[str, str], name: str) -> list[int]:
    """Their numbers, which need not be consecutive."""
    prefix = f"{name}."
    rests = (
        key.removeprefix(prefix) for key in texts if key.endswith("@") and key.startswith(prefix)
    )
    return sorted(int(rest[:-2]) for rest in rests if re.fullmatch(r"(0|[1-9][0-9]{0,5})\.@", rest))


def cleaned(posted: Mapping[str, str]) -> Texts:
    """Without empty fields, and with the line ends that a browser changed."""
    kept = {name: text for name, text in posted.items() if text.strip() or name.endswith("@")}
    return {name: text.replace("\r\n", "\n") for name, text in kept.items()}


def rearranged(texts: Texts, action: str) -> tuple[Texts, str]:
    """After ``add:NAME`` or ``remove:NAME.NUMBER``; also the field to go on from."""
    verb, _, name = action.partition(":")
    if verb == "add":
        entry = joined(name, max(entries(texts, name), default=-1) + 1)
        return texts | {f"{entry}.@": ""}, entry
    if verb == "remove":
        kept = {key: text for key, text in texts.items() if not key.startswith(f"{name}.")}
        return kept, name.rpartition(".")[0]
    return texts, ""


def texts_of(shape: Group, content: Mapping[str, Any]) -> Texts:
    return dict(_flattened(shape, content, ""))


def content_of(shape: Group, texts: Mapping[str, str]) -> dict[str, Any]:
    """For the model to validate. The place of a fault found here is the name of its field."""
    faults: list[Finding] = []
    content = _gathered(shape, texts, "", faults)
    refuse_errors(faults)
    return content or {}


def _flattened(shape: Shape, content: Any, name: str) -> Iterator[tuple[str, str]]:
    if content in (None, "", [], {}):
        return
    if isinstance(shape, Group):
        for member in shape.members:
            yield from _flattened(member.shape, content.get(member.key), joined(name, member.key))
    elif isinstance(shape, Many):
        items = content.items() if shape.is_named else (("", item) for item in content)
        for number, (key, item) in enumerate(items):
            yield f"{name}.{number}.@", key
            yield from _flattened(shape.item, item, joined(name, number))
    elif shape.widget == "yaml":
        yield name, to_yaml(content)
    else:
        yield name, "\n".join(map(_text, content)) if shape.widget == "lines" else _text(content)


def _text(value: Any) -> str:
    if isinstance(value, bool):
        return str(value).lower()
    return repr(value).removesuffix(".0") if isinstance(value, float) else str(value)


def _gathered(shape: Shape, texts: Mapping[str, str], name: str, faults: list[Finding]) -> Any:
    if isinstance(shape, Leaf):
        return _value(shape, texts.get(name, ""), name, faults)
    if isinstance(shape, Many):
        return _items(shape, texts, name, faults) or None
    values = {m.key: _gathered(m.shape, texts, joined(name, m.key), faults) for m in shape.members}
    return {key: value for key, value in values.items() if value is not None} or None


def _items(shape: Many, texts: Mapping[str, str], name: str, faults: list[Finding]) -> Any:
    """An entry that was left wholly empty is dropped."""
    items: dict[object, Any] = {}
    for number in entries(texts, name):
        marker = f"{name}.{number}.@"
        key = texts[marker].strip() if shape.is_named else number
        item = _gathered(shape.item, texts, joined(name, number), faults)
        if item is None and not (shape.is_named and key):
            continue
        if key == "" or key in items:
            message = f"Give each {shape.noun} a name of its own."
            faults.append(error("bad-value", message, place=marker))
        items[key] = item or {}
    return items if shape.is_named else list(items.values())


def _in_line(line: str) -> list[str]:
    """Numbers may share a line, as in ``1, 1.5, 2``."""
    parts = re.split(r"[,;]?\s+|;", line.strip())
    return parts if all(re.fullmatch(r"[-+]?[\d.]+", each) for each in parts) else [line.strip()]


def _value(leaf: Leaf, text: str, name: str, faults: list[Finding]) -> Any:
    if not text.strip():
        return None
    if leaf.widget == "lines":
        return [each for line in text.splitlines() if line.strip() for each in _in_line(line)]
    if leaf.widget != "yaml":
        return text
    try:
        return YamlFile.parse(text, name).content
    except RefusalError as refusal:
        messages = (f"{f.place or 'text'}: {f.message}" for f in refusal.findings)
        faults += (error("bad-yaml", message, place=name) for message in messages)
        return None
