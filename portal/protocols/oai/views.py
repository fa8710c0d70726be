"""``/oai``, with its six verbs. As the protocol asks, an error has the status 200."""

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import UTC, datetime
from functools import cached_property
from urllib.parse import urlsplit
from xml.etree.ElementTree import Element

from django.conf import settings
from django.http import HttpRequest, HttpResponse
from django.urls import reverse
from django.utils import timezone
from django.views.decorators.csrf import csrf_exempt
from django.views.decorators.http import require_http_methods

from archive.releases.citations import Citation
from archive.releases.datacite_record import release_record
from archive.releases.records import find_release
from portal import access, storage
from portal.actors import Actor
from portal.addresses import site_of
from portal.protocols.markup import element, in_schema, xml_response
from portal.protocols.oai.arguments import TOKEN, Harvest, OaiError, format_prefix, read_arguments
from portal.protocols.oai.formats import FORMATS
from portal.protocols.oai.items import Item, public_items

PAGE = 25

_NAMESPACE = "http://www.openarchives.org/OAI/2.0/"
_EARLIEST = "2000-01-01T00:00:00Z"
"""A bound that gives nothing away, and that no campaign which is made public later undercuts."""


@csrf_exempt
@require_http_methods(["GET", "HEAD", "POST"])
def repository(request: HttpRequest) -> HttpResponse:
    # The time is taken first: a harvester goes on from it, and must miss no change after it.
    now, site, arguments = _stamp(timezone.now()), site_of(request), {}
    try:
        arguments = read_arguments(request.POST if request.method == "POST" else request.GET)
        answer = element(arguments["verb"], *_Repository(site, arguments).answer())
    except OaiError as fault:
        code, message = fault.args
        answer = element("error", message, code=code)
        arguments = {} if code == "badArgument" else arguments
    root = element(
        "OAI-PMH",
        element("responseDate", now),
        element("request", site + reverse("protocols:oai"), **arguments),
        answer,
        xmlns=_NAMESPACE,
        **in_schema(_NAMESPACE, f"{_NAMESPACE}OAI-PMH.xsd"),
    )
    return xml_response(root)


@dataclass
class _Repository:
    site: str
    arguments: dict[str, str]

    def answer(self) -> list[Element]:
        match self.arguments["verb"]:
            case "Identify":
                return self._identity()
            case "ListMetadataFormats":
                return self._formats()
            case "ListSets":
                return self._sets()
            case "GetRecord":
                return [self._record(self._named(), format_prefix(self.arguments))]
            case verb:
                return list(self._page(with_metadata=verb == "ListRecords"))

    @cached_property
    def _host(self) -> str:
        return str(urlsplit(self.site).hostname)

    def _identity(self) -> list[Element]:
        stated = settings.TANKBOOK
        facts = {
            "repositoryName": stated.site_name,
            "baseURL": self.site + reverse("protocols:oai"),
            "protocolVersion": "2.0",
            "adminEmail": stated.contact_email or f"tankbook@{self._host}",
            "earliestDatestamp": _EARLIEST,
            "deletedRecord": "transient",  # A campaign that is made private leaves no trace.
            "granularity": "YYYY-MM-DDThh:mm:ssZ",
        }
        return [element(name, text) for name, text in facts.items()]

    def _formats(self) -> list[Element]:
        if "identifier" in self.arguments:
            self._named()
        return [
            element(
                "metadataFormat",
                element("metadataPrefix", prefix),
                element("schema", each.schema),
                element("metadataNamespace", each.namespace),
            )
            for prefix, each in FORMATS.items()
        ]

    def _sets(self) -> list[Element]:
        if TOKEN in self.arguments:
            raise OaiError("badResumptionToken", "The sets come in one list.")
        if not (titles := {item.campaign: item.title for item in public_items()}):
            raise OaiError("noSetHierarchy", "No public campaign has a release yet.")
        return [
            element("set", element("setSpec", name), element("setName", title))
            for name, title in titles.items()
        ]

    def _page(self, *, with_metadata: bool) -> Iterator[Element]:
        harvest = Harvest.of(self.arguments)
        left = [item for item in harvest.select(public_items()) if item.place > harvest.after]
        prefix, sent = format_prefix(harvest.arguments), left[:PAGE]
        if not sent:
            raise OaiError("noRecordsMatch", "No release matches.")
        for item in sent:
            yield self._record(item, prefix) if with_metadata else self._header(item)
        if harvest.cursor or left[PAGE:]:
            token = harvest.token_after(sent) if left[PAGE:] else None
            size = str(harvest.cursor + len(left))
            yield element(TOKEN, token, completeListSize=size, cursor=str(harvest.cursor))

    def _named(self) -> Item:
        for item in public_items():
            if self._identifier(item) == self.arguments["identifier"]:
                return item
        raise OaiError("idDoesNotExist", f"Identifiers are written oai:{self._host}:CAMPAIGN@1.")

    def _identifier(self, item: Item) -> str:
        return f"oai:{self._host}:{item.campaign}@{item.number}"

    def _header(self, item: Item) -> Element:
        return element(
            "header",
            element("identifier", self._identifier(item)),
            element("datestamp", _stamp(item.datestamp)),
            element("setSpec", item.campaign),
            status="deleted" if item.is_deleted else None,
        )

    def _record(self, item: Item, prefix: str) -> Element:
        if item.is_deleted:
            return element("record", self._header(item))
        release = find_release(access.permit(Actor(), item.campaign).campaign, item.number)
        record = release_record(Citation.of(storage.archive(), release, self.site))
        metadata = element("metadata", FORMATS[prefix].write(record))
        return element("record", self._header(item), metadata)


def _stamp(moment: datetime) -> str:
    return f"{moment.astimezone(UTC):%Y-%m-%dT%H:%M:%SZ}"
