"""Building XML in which users' text stays text."""

import re
from xml.etree import ElementTree
from xml.etree.ElementTree import Element

from django.http import HttpResponse

_NOT_IN_XML = re.compile("[^\t\n\r\x20-\ud7ff\ue000-\ufffd\U00010000-\U0010ffff]")

Content = Element | str | int | None


def element(tag: str, /, *content: Content, **attributes: str | None) -> Element:
    """With its text, or its children. What is None is left out."""
    made = Element(tag, {name: _legal(text) for name, text in attributes.items() if text})
    for part in content:
        if isinstance(part, Element):
            made.append(part)
        elif part is not None:
            made.text = _legal(str(part))
    return made


def in_schema(namespace: str, schema: str) -> dict[str, str]:
    """The attributes that say where the schema of `namespace` is."""
    instance = "http://www.w3.org/2001/XMLSchema-instance"
    return {"xmlns:xsi": instance, "xsi:schemaLocation": f"{namespace} {schema}"}


def xml_response(root: Element) -> HttpResponse:
    text = ElementTree.tostring(root, encoding="utf-8", xml_declaration=True)
    return HttpResponse(text, "text/xml; charset=utf-8")


def _legal(text: str) -> str:
    return _NOT_IN_XML.sub(" ", text)
