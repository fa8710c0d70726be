"""A form as a tree for the template, with each finding beside the field that it is about."""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, field

from formats.findings import Finding
from portal.deposit.editing.shapes import Group, Leaf, Many, Shape
from portal.deposit.editing.texts import entries, joined


@dataclass
class Node:
    kind: str
    """A leaf's widget; or ``group``, ``many`` or ``entry``."""
    name: str
    place: str
    """Its dotted key in the content, as findings have it."""
    label: str = ""
    help: str = ""
    value: str = ""
    leaf: Leaf | None = None
    noun: str = ""
    is_rare: bool = False
    children: list["Node"] = field(default_factory=list)
    errors: list[str] = field(default_factory=list)

    def walk(self) -> Iterator["Node"]:
        yield self
        for child in self.children:
            yield from child.walk()

    @property
    def is_used(self) -> bool:
        return any(node.value or node.errors or node.kind == "entry" for node in self.walk())

    @property
    def usual(self) -> list["Node"]:
        """Plain fields come first, so that they share a grid."""
        shown = [child for child in self.children if child.is_used or not child.is_rare]
        return sorted(shown, key=lambda child: child.leaf is None)

    @property
    def rare(self) -> list["Node"]:
        return [child for child in self.children if child.is_rare and not child.is_used]

    @property
    def rows(self) -> int:
        return min(max(self.value.count("\n") + len(self.value) // 150 + 2, 3), 30)


def form_of(shape: Group, texts: Mapping[str, str], findings: Iterable[Finding] = ()) -> Node:
    """A finding about no field in particular goes to the root."""
    root = _node(shape, texts, "", "")
    nodes = list(root.walk())
    by_place = {node.name: node for node in nodes} | {node.place: node for node in reversed(nodes)}
    for finding in findings:
        place = finding.place or finding.setting or ""
        while place not in by_place:
            place = place.rpartition(".")[0]
        if not place and finding.file:
            place = next((n.name for n in nodes if n.kind == "file" and _names(n, finding)), "")
        is_exact = place and place in (finding.place, finding.setting)
        by_place[place].errors.append(finding.message if is_exact else str(finding))
    return root


def _names(node: Node, finding: Finding) -> bool:
    return finding.file in (node.value, node.value.rpartition("/")[2])


def _node(shape: Shape, texts: Mapping[str, str], name: str, place: str) -> Node:
    if isinstance(shape, Leaf):
        value = texts.get(name, "")
        is_long = "\n" in value and shape.widget in ("text", "wide")
        return Node("long" if is_long else shape.widget, name, place, value=value, leaf=shape)
    if isinstance(shape, Many):
        children = list(_entries(shape, texts, name, place))
        return Node("many", name, place, noun=shape.noun, children=children)
    node = Node("group", name, place)
    for member in shape.members:
        child = _node(member.shape, texts, joined(name, member.key), joined(place, member.key))
        child.label, child.help, child.is_rare = member.label, member.help, member.is_rare
        node.children.append(child)
    return node


def _entries(shape: Many, texts: Mapping[str, str], name: str, place: str) -> Iterator[Node]:
    position = 0
    for number in entries(texts, name):
        own, marker = joined(name, number), f"{name}.{number}.@"
        key = texts[marker].strip()
        is_kept = any(each.startswith(f"{own}.") and each != marker for each in texts)
        step = (key if shape.is_named else str(position) if is_kept else "") or f"#{number}"
        position += is_kept
        entry = _node(shape.item, texts, own, joined(place, step))
        entry.kind, entry.noun, entry.label = "entry", shape.noun, key
        leaf = Leaf("text" if shape.is_named else "hidden", suggestions=shape.suggestions)
        entry.children.insert(0, Node(leaf.widget, marker, marker, "Name", value=key, leaf=leaf))
        yield entry
