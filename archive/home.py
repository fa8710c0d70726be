"""The folder that holds an archive and all that goes with it."""

import os
from dataclasses import dataclass
from pathlib import Path
from typing import Self

from platformdirs import user_data_path


@dataclass(frozen=True)
class Home:
    path: Path

    @classmethod
    def default(cls) -> Self:
        """``TANKBOOK_HOME``, or else the user's data folder."""
        named = os.environ.get("TANKBOOK_HOME")
        path = Path(named).expanduser() if named else user_data_path("tankbook", appauthor=False)
        return cls(path.resolve())

    @property
    def archive(self) -> Path:
        """The OCFL storage root."""
        return self.path / "archive"

    @property
    def staging(self) -> Path:
        """Where versions are built. It must be on the archive's file system."""
        return self.path / "staging"

    @property
    def cache(self) -> Path:
        """May be deleted at any time."""
        return self.path / "cache"

    @property
    def audits(self) -> Path:
        """The log of audits and repairs, and what is known to be damaged."""
        return self.path / "audits"

    @property
    def replicas(self) -> Path:
        """The folders and addresses of the archive's replicas, one a line."""
        return self.path / "replicas.txt"

    @property
    def secret_key(self) -> Path:
        """The key that signs the portal's sessions."""
        return self.path / "secret-key"

    def create(self) -> None:
        """A new home is closed to other accounts, since it will hold private campaigns."""
        self.path.mkdir(mode=0o700, parents=True, exist_ok=True)
