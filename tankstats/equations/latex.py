"""Equations and names as LaTeX, in the subset that matplotlib's mathtext can set."""

import re

from tankstats.equations.tree import Call, Equation, Name, Node, Number

_GREEK = frozenset(
    re.findall(
        r"\w+",
        "alpha beta gamma delta epsilon zeta eta theta kappa lambda mu nu xi rho sigma tau phi chi "
        "psi omega Gamma Delta Theta Lambda Xi Sigma Phi Psi Omega",
    )
)
_FUNCTIONS = {
    "log": r"\ln",
    "log10": r"\log_{10}",
    "asin": r"\arcsin",
    "acos": r"\arccos",
    "atan": r"\arctan",
    "fresh_water_density": r"\rho_{\mathrm{fresh}}",
    "sea_water_density": r"\rho_{\mathrm{sea}}",
    "fresh_water_viscosity": r"\nu_{\mathrm{fresh}}",
    "sea_water_viscosity": r"\nu_{\mathrm{sea}}",
    "froude": r"\mathrm{Fr}",
    "reynolds": r"\mathrm{Re}",
    "ittc57": r"C_{F,\,\mathrm{ITTC\,57}}",
}
_SUM, _PRODUCT, _POWER, _ATOM = range(4)
_BINDING = {"+": _SUM, "-": _SUM, "negative": _SUM, "*": _PRODUCT, "/": _PRODUCT, "**": _POWER}


def equation_latex(name: str, equation: Equation) -> str:
    """``name = equation``, without dollar signs."""
    return f"{name_latex(name)} = {_latex(equation.root)}"


def name_latex(name: str) -> str:
    """Greek names become letters, and ``C_T``, ``CT`` and ``x1`` get a subscript."""
    head, _, subscript = name.partition("_")
    if not subscript and (split := re.fullmatch(r"(C)([A-Z])|(\D+)(\d+)", name)):
        head, subscript = filter(None, split.groups())
    if not head or not subscript or (len(head) > 3 and head not in _GREEK):
        return _word(name)
    return f"{_word(head)}_{{{_word(subscript)}}}"


def _word(word: str) -> str:
    if word in _GREEK:
        return "{\\" + word + "}"
    plain = re.sub(r"[\W_]", r"\\ ", word)
    return plain if len(plain) == 1 else rf"\mathrm{{{plain}}}"


def _latex(node: Node, at_least: int = _SUM) -> str:
    """`node`, in brackets if it binds less tightly than `at_least`."""
    if isinstance(node, Name):
        return name_latex(node.name)
    if isinstance(node, Number):
        text, binding = _number(node.text)
    else:
        text, binding = _call(node), _BINDING.get(node.operation, _ATOM)
    return text if binding >= at_least else rf"\left({text}\right)"


def _number(text: str) -> tuple[str, int]:
    if text == "pi":
        return r"\pi ", _ATOM
    mantissa, _, exponent = text.lower().partition("e")
    return (rf"{mantissa}\times 10^{{{int(exponent)}}}", _PRODUCT) if exponent else (text, _ATOM)


def _call(node: Call) -> str:
    first, last = node.arguments[0], node.arguments[-1]
    match node.operation:
        case "+" | "-":
            return f"{_latex(first)} {node.operation} {_latex(last, _PRODUCT)}"
        case "negative":
            return f"-{_latex(first, _PRODUCT)}"
        case "*":
            second = _latex(last, _PRODUCT)
            times = r" \cdot " if second[0] in "0123456789." else r"\,"
            return f"{_latex(first, _PRODUCT)}{times}{second}"
        case "/":
            return rf"\dfrac{{{_latex(first)}}}{{{_latex(last)}}}"
        case "**":
            exponent = _latex(last).replace(r"\dfrac", r"\frac")
            return f"{_latex(first, _ATOM)}^{{{exponent}}}"
        case "sqrt":
            return rf"\sqrt{{{_latex(first)}}}"
        case "abs":
            return rf"\left|{_latex(first)}\right|"
    function = _FUNCTIONS.get(node.operation) or _word(node.operation)
    arguments = r",\,".join(_latex(argument) for argument in node.arguments)
    return rf"{function}\left({arguments}\right)"
