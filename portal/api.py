"""The root of ``/api/v1``: who is asking, and one shape for every error."""

from django.http import Http404, HttpRequest, HttpResponse
from ninja import NinjaAPI
from ninja.errors import HttpError, ValidationError
from ninja.security import HttpBearer
from ninja.utils import check_csrf

from formats.findings import RefusalError, error
from portal import errors
from portal.accounts.api import router as accounts
from portal.actors import Actor, actor_of, bearer_secret
from portal.deposit.api import router as deposit
from portal.explore.api import router as explore
from portal.jobs.api import router as jobs
from portal.listing.api import router as listing
from portal.preservation.status import router as preservation
from portal.refusals import ForbiddenError
from portal.releases.api import router as releases
from portal.search.api import router as search
from portal.sharing.api import router as sharing
from portal.validation.api import router as validation


class Token(HttpBearer):
    """Lets everyone in, as an `Actor`; each operation then asks `portal.access`."""

    def __call__(self, request: HttpRequest) -> Actor:
        return self.authenticate(request, bearer_secret(request) or "")

    def authenticate(self, request: HttpRequest, token: str) -> Actor:
        actor = actor_of(request)
        if request.method in ("GET", "HEAD", "OPTIONS"):
            return actor
        if actor.read_only:
            raise ForbiddenError(error("read-only", "This token only reads. Make one that writes."))
        if not token and (actor.user or actor.links) and check_csrf(request):
            message = "With a session's cookie, send X-CSRFToken too. A script can use a token."
            raise ForbiddenError(error("stale-form", message))
        return actor


api = NinjaAPI(title="Tankbook", version="1", urls_namespace="api", auth=Token(), docs_url=None)
for router in (
    listing,
    search,
    explore,
    releases,
    validation,
    accounts,
    preservation,
    sharing,
    jobs,
    deposit,
):
    api.add_router("", router)

api.add_exception_handler(RefusalError, errors.refused)  # type: ignore[arg-type]
api.add_exception_handler(Http404, errors.not_found)  # type: ignore[arg-type]


@api.exception_handler(ValidationError)
def _invalid(request: HttpRequest, invalid: ValidationError) -> HttpResponse:
    findings = [
        error("bad-value", f"{fault['msg'].rstrip('.')}.", place=".".join(map(str, fault["loc"])))
        for fault in invalid.errors
    ]
    return errors.failure(request, 422, findings)


@api.exception_handler(HttpError)
def _malformed(request: HttpRequest, fault: HttpError) -> HttpResponse:
    return errors.failure(request, fault.status_code, [error("bad-request", f"{fault}.")])
