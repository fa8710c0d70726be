"""A JSON Schema for every JSON file that Tankbook stores, from the model that writes it."""

from dataclasses import dataclass
from typing import Any

from archive.ocfl.root_format import RootFormat
from archive.releases.records import Dois, ReleaseRecord, Withdrawal
from formats.manifest import CampaignManifest, RunManifest
from formats.model import Model
from reporting.documents.issued import IssueNote


@dataclass(frozen=True)
class Stored:
    name: str
    file: str
    """Its name in the storage root or in an object. ``N`` stands for a number."""
    model: type[Model]

    def schema(self) -> dict[str, Any]:
        dialect = {"$schema": "https://json-schema.org/draft/2020-12/schema"}
        return dialect | self.model.model_json_schema(mode="serialization") | {"title": self.file}


STORED = (
    Stored("format", "format.json", RootFormat),
    Stored("run", "run.json", RunManifest),
    Stored("campaign", "campaign.json", CampaignManifest),
    Stored("release", "releases/N.json", ReleaseRecord),
    Stored("withdrawal", "releases/N.withdrawn.json", Withdrawal),
    Stored("dois", "releases/dois.json", Dois),
    Stored("report", "reports/N.json", IssueNote),
)
