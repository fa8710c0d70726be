"""An account for each role, and a secret link. As a script, it fills a live site's database."""

import json
import sys
from datetime import timedelta

from django.apps import apps
from django.contrib.auth.hashers import make_password
from django.test import Client
from django.utils import timezone

from portal.keys import digest
from portal.startup import start
from tests.portal.support.synthetic import TITLES

PASSWORD = "a synthetic password"
ACCOUNTS = ("outsider", "reader", "editor", "owner", "admin")
ROLES = ("anonymous", "outsider", "link", "reader", "editor", "owner", "admin")
"""``link`` has followed a secret link to each campaign; ``outsider`` has an account but no role."""


def token_of(role):
    return f"token-of-{role}"


def link_to(campaign):
    return f"link-to-{campaign}"


def create():
    """Returns the accounts, by role."""
    portal = apps.get_app_config("portal").get_model
    password = make_password(PASSWORD)
    users = {}
    for role in ACCOUNTS:
        users[role] = user = portal("User").objects.create(
            username=role, email=f"{role}@example.org", password=password, is_staff=role == "admin"
        )
        user.tokens.create(name="tests", digest=digest(token_of(role)))
    expires = timezone.now() + timedelta(days=30)
    for campaign in TITLES:
        for role in ("reader", "editor", "owner"):
            users[role].grants.create(campaign=campaign, role=role)
        portal("SecretLink").objects.create(
            campaign=campaign, label="Client", digest=digest(link_to(campaign)), expires=expires
        )
    return users


def sign_in(client, role):
    portal = apps.get_app_config("portal").get_model
    if role in ACCOUNTS:
        client.force_login(portal("User").objects.get(username=role))
    elif role == "link":
        session = client.session
        session["links"] = list(portal("SecretLink").objects.values_list("pk", flat=True))
        session.save()
    return client


if __name__ == "__main__":
    start()
    create()
    cookies = {role: sign_in(Client(), role).cookies for role in ROLES}
    json.dump(
        {role: {k: v.value for k, v in jar.items()} for role, jar in cookies.items()}, sys.stdout
    )
