"""The operations of the API."""

from ninja import Router

from portal.explore.operations import analyses, campaigns, fields, reports, runs

router = Router()
for part in (campaigns, runs, fields, analyses, reports):
    router.add_router("", part.router)
