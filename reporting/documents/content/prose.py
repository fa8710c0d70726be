"""An author's Markdown as HTML. Tags, template syntax and addresses are printed, not obeyed."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import cached_property
from urllib.parse import unquote

from markdown_it import MarkdownIt
from markdown_it.rules_inline import StateInline
from markdown_it.token import Token
from markupsafe import Markup

from reporting.documents.content.citations import CitationError, cited
from reporting.documents.content.results import ResultPart, result_parts
from reporting.documents.layout.mathematics import unbroken
from reporting.documents.layout.outline import Outline
from reporting.documents.layout.pictures import Photograph, photograph
from reporting.documents.workings import Workings

_CITATION = re.compile(r"\[@([^\[\]]{1,300})\]")
_UNRESOLVED = Markup('<mark class="unresolved" title="{}">{}</mark>')
_FIGURE = Markup(
    '<figure class="photograph" id="{0.anchor}"><img src="{1}" alt="{2}">'
    "<figcaption><b>Figure {0.number}</b> {2}</figcaption></figure>"
)


def _citation(state: StateInline, silent: bool) -> bool:
    match = _CITATION.match(state.src, state.pos, state.posMax)
    if match and not silent:
        state.push("citation", "", 0).content = match[1]
    state.pos = match.end() if match else state.pos
    return bool(match)


def _markdown() -> MarkdownIt:
    parser = MarkdownIt("commonmark", {"html": False}).enable("table")
    parser.disable(["reference", "autolink"])
    parser.inline.ruler.before("link", "citation", _citation)
    return parser


_MARKDOWN = _markdown()


@dataclass
class Prose:
    workings: Workings
    _photographs: dict[str, Photograph | None] = field(default_factory=dict)

    def html(self, text: str, outline: Outline) -> Markup:
        """A paragraph that holds pictures is followed by them, as numbered figures."""
        tokens: list[Token] = []
        figures: list[Token] = []
        for token in _MARKDOWN.parse(text):
            if token.type.startswith("heading"):
                token.tag = "h4"
            if token.children:
                token.children = list(self._inline(token.children, outline, figures))
            tokens.append(token)
            if token.nesting < 0 and token.level == 0:
                tokens += figures
                figures.clear()
        html = _MARKDOWN.renderer.render(tokens, _MARKDOWN.options, {})
        return Markup(re.sub(r"<p>\s*</p>", "", html))

    def faults(self, text: str) -> Iterator[str]:
        """Why each citation or picture that names nothing does so."""
        for token in _inline_tokens(text):
            if fault := self._fault(token):
                yield f"{_as_written(token)}: {fault}"

    def pictures_in(self, text: str) -> set[str]:
        return {_file(token) for token in _inline_tokens(text) if token.type == "image"}

    def picture(self, name: str) -> Photograph | None:
        """An attachment, if it is a picture."""
        if name not in self._photographs:
            file = self.workings.subject.campaign.stored.attachments.get(name)
            self._photographs[name] = photograph(file.read_bytes()) if file else None
        return self._photographs[name]

    @cached_property
    def _results(self) -> list[ResultPart]:
        return result_parts(self.workings)

    def _fault(self, token: Token) -> str | None:
        if token.type == "image" and not self.picture(_file(token)):
            return "No such picture is among the attachments. Attach it, as PNG or JPEG."
        try:
            if token.type == "citation":
                cited(token.content, self._results)
        except CitationError as fault:
            return str(fault)
        return None

    def _inline(self, tokens: list[Token], outline: Outline, after: list[Token]) -> Iterator[Token]:
        address = ""
        for token in tokens:
            if fault := self._fault(token):
                yield _html(_UNRESOLVED.format(fault, _as_written(token)))
            elif token.type == "citation":
                yield _html(unbroken(cited(token.content, self._results)))
            elif token.type == "image":
                after.append(_html(self._figure(token, outline)))
            elif token.type == "link_open":
                address = unquote(str(token.attrs["href"]))
            elif token.type == "link_close":
                yield Token("text", "", 0, content=f" ({address})" if address else "")
            else:
                yield token

    def _figure(self, token: Token, outline: Outline) -> Markup:
        name = _file(token)
        captions = {a.file: a.caption for a in self.workings.subject.description.attachments}
        picture, caption = self.picture(name), token.content or captions.get(name) or name
        return _FIGURE.format(outline.item("Figure"), picture.uri if picture else "", caption)


def _inline_tokens(text: str) -> Iterator[Token]:
    return (child for token in _MARKDOWN.parse(text) for child in token.children or ())


def _file(image: Token) -> str:
    return unquote(str(image.attrs["src"])).removeprefix("./")


def _as_written(token: Token) -> str:
    return f"![{token.content}]({_file(token)})" if token.type == "image" else f"[@{token.content}]"


def _html(content: Markup) -> Token:
    return Token("html_inline", "", 0, content=str(content))
