"""A lab's own name, logo, colours and templates, from ``branding/`` in its home."""

import hashlib
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Annotated, Self

from pydantic import AfterValidator, model_validator

from archive.home import Home
from formats.findings import RefusalError, error
from formats.model import Model
from formats.report_spec import Paper
from formats.yaml_file import YamlFile
from reporting.documents.layout.pictures import data_uri, photograph
from reporting.style import ACCENT, INK

_LOGOS = ("logo.svg", "logo.png", "logo.jpg", "logo.jpeg")
_HEX_DIGITS = frozenset("0123456789abcdef")


def _is_a_colour(written: str) -> str:
    digits = written.removeprefix("#").lower()
    if len(digits) not in (3, 6) or not _HEX_DIGITS.issuperset(digits):
        raise ValueError(f'"{written}" is not a colour. Write "#12395b", with the quotes.')
    return f"#{digits}"


Colour = Annotated[str, AfterValidator(_is_a_colour)]


class Lab(Model):
    """``branding.yaml``."""

    name: str | None = None
    """By default the institution of the campaign's facility."""
    address: str | None = None
    """For the cover. It may have several lines."""
    colour: Colour = INK
    """Of headings and rules."""
    accent: Colour = ACCENT
    """Of the mark of a draft, and of requirements that are not met."""
    paper: Paper = "A4"

    @model_validator(mode="before")
    @classmethod
    def _colours_are_quoted(cls, given: object) -> object:
        for key in ("colour", "accent"):
            if isinstance(given, dict) and given.get(key, "") is None:
                raise ValueError(f'# begins a comment. Write {key}: "#12395b", with the quotes.')
        return given


@dataclass(frozen=True)
class Branding:
    folder: Path
    lab: Lab

    @classmethod
    def load(cls, home: Home) -> Self:
        folder = home.path / "branding"
        file = folder / "branding.yaml"
        return cls(folder, YamlFile.read(file).as_model(Lab) if file.is_file() else Lab())

    @property
    def paper(self) -> Paper:
        return self.lab.paper

    @cached_property
    def logo(self) -> str | None:
        """As a data URI."""
        path = next((p for name in _LOGOS if (p := self.folder / name).is_file()), None)
        if path is None:
            return None
        if path.suffix == ".svg":
            return data_uri(path.read_bytes(), "image/svg+xml")
        if picture := photograph(path.read_bytes()):
            return picture.uri
        message = "It cannot be read as a picture. Save it again as PNG, JPEG or SVG."
        raise RefusalError(error("bad-picture", message, file=str(path)))

    @cached_property
    def digest(self) -> dict[str, str]:
        """Of each file, by its path in the folder."""
        files = (p for p in sorted(self.folder.rglob("[!.]*")) if p.is_file())
        return {
            path.relative_to(self.folder).as_posix(): hashlib.sha256(path.read_bytes()).hexdigest()
            for path in files
        }
