"""Audits and copies."""

from tests.portal.support.table import Row

ROWS = [
    Row("GET", "/preservation/", "admin"),
    Row("POST", "/preservation/audits/", "admin", 302),
    Row("GET", "/api/v1/preservation", "admin"),
]
