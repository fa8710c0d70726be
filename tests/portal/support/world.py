"""The site in the test's own process."""

import shutil

from django.test import Client

from archive.home import Home
from portal import storage
from portal.actors import Actor
from portal.jobs import execution, states
from portal.models import Job
from tests.portal.support import people


class World:
    def __init__(self, settings, path, synthetic_home):
        self._settings, self._path, self._original = settings, path, synthetic_home
        self._copies = 0
        self.restore_archive()
        self.users = people.create()

    def restore_archive(self):
        """Go on with a fresh copy of the synthetic archive."""
        path = self._path.with_name(f"home-{self._copies}") if self._copies else self._path
        self._copies += 1
        shutil.copytree(self._original.path, path)
        self.home = self._settings.HOME = Home(path)

    @property
    def archive(self):
        return storage.archive()

    def actor(self, role):
        return Actor(self.users.get(role))

    def client(self, role="anonymous", **options):
        """Signed in with a cookie."""
        return people.sign_in(Client(**options), role)

    def script(self, role):
        """With that account's token, and no cookie."""
        headers = {"Authorization": f"Bearer {people.token_of(role)}"}
        return Client(enforce_csrf_checks=True, headers=headers)

    def configure(self, **changes):
        """Set fields of `portal.environment.Environment`."""
        self._settings.TANKBOOK = self._settings.TANKBOOK.model_copy(update=changes)

    def run_jobs(self):
        """Do the waiting jobs here and now, and return their records."""
        finished = []
        while waiting := Job.objects.filter(state="queued").order_by("created").first():
            execution.perform(states.claim(waiting.pk))
            finished.append(Job.objects.get(pk=waiting.pk))
        return finished
