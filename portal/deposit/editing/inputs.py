"""Adding the inputs that a result's equation names, so that nobody types them twice."""

import re
from collections.abc import Collection

from portal.deposit.editing.texts import Texts, entries, rearranged

_NAME = re.compile(r"(?<![\w.])[^\W\d]\w*\b(?!\s*\()")
_MOST = 50


def with_inputs(
    texts: Texts, action: str, channels: Collection[str], conditions: Collection[str]
) -> tuple[Texts, str] | None:
    """As `rearranged`; None if `action` is something else, or no input is missing."""
    asked = re.fullmatch(r"add:(results\.\d+)\.inputs", action)
    if not asked:
        return None
    lists = ("results", f"{asked[1]}.inputs")
    known = {texts[f"{each}.{n}.@"].strip() for each in lists for n in entries(texts, each)}
    named = dict.fromkeys(_NAME.findall(texts.get(f"{asked[1]}.equation", "")))
    added = []
    for name in [each for each in named if each not in known and each != "pi"][:_MOST]:
        texts, entry = rearranged(texts, action)
        texts[f"{entry}.@"] = name
        if name in channels or name in conditions:
            texts[f"{entry}.{'channel' if name in channels else 'condition'}"] = name
        added.append(entry)
    return (texts, added[0]) if added else None
