"""The numbers of sections, tables, figures and equations.

A template is rendered twice. The first pass finds the numbers, so that in the second the contents
and references may come before what they name.
"""

from collections import Counter
from dataclasses import dataclass, field
from string import ascii_uppercase


@dataclass(frozen=True)
class Label:
    anchor: str
    number: str
    """Empty for a heading that has none."""
    title: str
    level: int = 0
    """Of a heading, from 1."""


@dataclass
class Outline:
    earlier: dict[str, Label] = field(default_factory=dict)
    """What the first pass found, by name."""
    labels: dict[str, Label] = field(default_factory=dict)
    _counts: Counter[str] = field(default_factory=Counter)
    _section: str = ""

    @property
    def contents(self) -> list[Label]:
        return [label for label in self.earlier.values() if label.level]

    def begin_again(self) -> None:
        self.earlier, self.labels, self._counts, self._section = self.labels, {}, Counter(), ""

    def section(self, title: str, name: str = "", kind: str = "numbered") -> Label:
        """`kind` is ``numbered``, ``appendix`` or ``plain``."""
        self._counts[kind] += 1
        self._counts["subsection"] = 0
        count = self._counts[kind]
        numbers = {"numbered": str(count), "appendix": ascii_uppercase[(count - 1) % 26]}
        self._section = numbers.get(kind, "")
        return self._add(name, self._section, title, 1)

    def subsection(self, title: str, name: str = "") -> Label:
        self._counts["subsection"] += 1
        number = f"{self._section}.{self._counts['subsection']}" if self._section else ""
        return self._add(name, number, title, 2)

    def item(self, kind: str, name: str = "") -> Label:
        """The next ``Table``, ``Figure`` or ``Equation``."""
        self._counts[kind] += 1
        return self._add(name, str(self._counts[kind]), kind, 0)

    def find(self, name: str) -> Label | None:
        return self.earlier.get(name)

    def _add(self, name: str, number: str, title: str, level: int) -> Label:
        label = Label(f"at-{len(self.labels) + 1}", number, title, level)
        self.labels[name if name and name not in self.labels else label.anchor] = label
        return label
