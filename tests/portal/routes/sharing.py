"""Roles, visibility, secret links and the audit trail."""

from portal.models import SecretLink
from tests.portal.support.people import link_to
from tests.portal.support.synthetic import PRIVATE
from tests.portal.support.table import Row

PAGE = "/campaigns/{campaign}/sharing"
API = "/api/v1/campaigns/{campaign}"
EMBARGO = {"visibility": "embargoed", "embargo_until": "2998-01-01"}


def link(world, campaign):
    return {"id": SecretLink.objects.get(campaign=campaign).pk}


ROWS = [
    Row("GET", f"/s/{link_to(PRIVATE)}/", "anyone", 302),
    Row("GET", "/s/made-up/", "anyone", 404),
    Row("GET", f"{PAGE}/", "owner"),
    Row("GET", f"{PAGE}/audit/", "owner"),
    Row("POST", f"{PAGE}/visibility/", "owner", 302, data=EMBARGO),
    Row("POST", f"{PAGE}/roles/", "owner", 302, data={"username": "outsider", "role": "owner"}),
    Row("POST", f"{PAGE}/roles/reader/remove/", "owner", 302),
    Row("POST", f"{PAGE}/links/", "owner", data={"label": "Client", "days": 7}),
    Row("POST", PAGE + "/links/{id}/revoke/", "owner", 302, prepare=link),
    Row("GET", f"{API}/sharing", "owner"),
    Row("GET", f"{API}/audit", "owner"),
    Row("PUT", f"{API}/visibility", "owner", json=EMBARGO),
    Row("PUT", f"{API}/roles/outsider", "owner", 204, json={"role": "owner"}),
    Row("DELETE", f"{API}/roles/reader", "owner", 204),
    Row("POST", f"{API}/links", "owner", 201, json={"label": "Client"}),
    Row("DELETE", API + "/links/{id}", "owner", 204, prepare=link),
]
