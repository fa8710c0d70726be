"""A bag with the parts that have to be computed: its data description, and its results."""

import tempfile
from dataclasses import dataclass
from pathlib import Path
from typing import Self

from archive.archive import Archive
from archive.bags.writing import Bag, pack
from archive.progress import Progress
from archive.releases.contents import Contents
from formats.findings import RefusalError
from reporting.cache import NO_CACHE, Cache, key
from reporting.documents.document import Document
from reporting.results_export import export_results
from reporting.targets import CampaignTarget


@dataclass(frozen=True)
class Package:
    archive: Archive
    contents: Contents
    description: Document
    site: str | None

    @classmethod
    def of(
        cls, archive: Archive, contents: Contents, cache: Cache = NO_CACHE, site: str | None = None
    ) -> Self:
        return cls(archive, contents, Document.describing(archive, contents, cache, site), site)

    @property
    def is_ready(self) -> bool:
        """Whether `bag` would compute nothing."""
        has_results = self.description.cache.get(self._results_key) is not None
        return has_results and self.description.is_cached("pdf")

    def prepare(self, progress: Progress | None = None) -> dict[str, bytes]:
        """The computed files by name, through the cache."""
        files = {
            "data-description.pdf": self.description.build("pdf", progress),
            "results.csv": self.description.cache.fetch(self._results_key, self._results),
        }
        return {name: content for name, content in files.items() if content}

    def bag(self, progress: Progress | None = None) -> Bag:
        return pack(self.archive, self.contents, self.prepare(progress), self.site)

    @property
    def _results_key(self) -> str:
        inputs = CampaignTarget.of(self.contents).inputs
        return f"{key('results.csv', inputs, self.contents.is_selection)}.csv"

    def _results(self) -> bytes:
        """None of a selection, since some of a condition's repeats give other numbers than all."""
        if self.contents.is_selection or not self.contents.campaign.description.results:
            return b""
        with tempfile.TemporaryDirectory() as folder:
            path = Path(folder, "results.csv")
            try:
                export_results(CampaignTarget.of(self.contents), path)
            except RefusalError as refusal:
                if any(finding.code == "damaged" for finding in refusal.findings):
                    raise
                return b""  # Equations that have no answer yet must not hold back the data.
            return path.read_bytes()
