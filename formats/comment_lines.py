"""``# key: value`` lines, in which no text can end the line or become a spreadsheet formula."""

import re

# In some locale a comma or semicolon begins a cell, and these signs a formula or a quotation.
_CELL_START = re.compile(r"""([,;] *)(["=+\-@＝＋－＠])""")
_ESCAPE = re.compile(r"\\u\{([0-9a-f]{1,6})\}")


def _code(character: str) -> str:
    return f"\\u{{{ord(character):x}}}"


def _escaped(text: str) -> str:
    text = text.replace("\\u{", _code("\\") + "u{")
    text = "".join(each if each.isprintable() else _code(each) for each in text)
    return _CELL_START.sub(lambda found: found[1] + _code(found[2]), text)


def _unescaped(text: str) -> str:
    return _ESCAPE.sub(lambda found: chr(int(found[1], 16)), text)


def comment(key: str, value: str) -> str:
    return f"# {_escaped(key).replace(':', _code(':'))}: {_escaped(value)}\n"


def parse_comment(line: str) -> tuple[str, str]:
    """The key and value of a line that `comment` wrote, given without its end."""
    key, _, value = line.removeprefix("# ").partition(": ")
    return _unescaped(key), _unescaped(value)
