"""A release, a campaign or some of their runs as one zip, streamed from the archive."""

import base64
import json

from django.conf import settings
from django.http import HttpRequest, HttpResponseBase

from archive.bags.writing import pack
from archive.progress import Progress
from archive.references import Reference
from archive.releases.checksums import checksum_list
from archive.releases.contents import Contents
from formats.model import Model
from portal import storage
from portal.access import Permit
from portal.addresses import site_of
from portal.explore.orders import Order, Recipe
from portal.explore.parameters import read_query
from portal.explore.serving import send_made, send_stream
from portal.explore.waiting import deliver
from reporting.cache import key
from reporting.documents.layout.branding import Branding
from reporting.packages import Package

_COMPUTED = "computed"


class Selection(Model):
    run: tuple[str, ...] = ()
    """A run's id; repeat it for several. By default all. Their tare runs come too."""


class Packing(Recipe):
    """Its one part is the bag's computed files: JSON that has each in Base64, by its name."""

    reference: str
    runs: tuple[str, ...] = ()
    site: str

    def make(self, part: str, progress: Progress) -> bytes:
        files = self.package(self.contents()).prepare(progress)
        return json.dumps({name: base64.b64encode(files[name]).decode() for name in files}).encode()

    def contents(self) -> Contents:
        whole = Contents.of(storage.archive(), Reference.parse(self.reference))
        return whole.only(self.runs) if self.runs else whole

    def package(self, contents: Contents) -> Package:
        return Package.of(storage.archive(), contents, storage.cache(), self.site)


def send_bag(request: HttpRequest, permit: Permit, reference: Reference) -> HttpResponseBase:
    recipe = _asked(request, reference)
    contents = recipe.contents()
    held = [str(each.reference) for each in (contents.campaign, *contents.runs)]
    written = (str(contents.campaign.change.when), repr(contents.release), len(contents.withdrawn))
    order = Order(
        permit,
        f"Data of {contents.reference}",
        recipe,
        key(recipe.model_dump(), held, written, Branding.load(settings.HOME).digest),
        runs=len(contents.runs),
        samples=0,  # They are only streamed, and anyone may download any amount.
        is_light=lambda: recipe.package(contents).is_ready,
        is_for_anyone=not recipe.runs,
    )

    def send(computed: bytes) -> HttpResponseBase:
        files = {name: base64.b64decode(text) for name, text in json.loads(computed).items()}
        bag = pack(storage.archive(), contents, files, recipe.site)
        return send_stream(request, permit, bag.chunks(), bag.file_name, bag.size, bag.etag)

    return deliver(request, order, _COMPUTED, send)


def send_checksums(request: HttpRequest, permit: Permit, reference: Reference) -> HttpResponseBase:
    recipe = _asked(request, reference)
    name = f"{recipe.reference.replace('@', '-')}-checksums.txt"
    return send_made(request, permit, checksum_list(recipe.contents(), recipe.site).encode(), name)


def _asked(request: HttpRequest, reference: Reference) -> Packing:
    runs = tuple(sorted(set(read_query(Selection, request.GET).run)))
    return Packing(reference=str(reference), runs=runs, site=site_of(request))
