"""What the headings of a table of simulated results may be, for one campaign."""

from dataclasses import dataclass
from functools import cached_property

from formats.campaign import Campaign
from formats.run_log.headings import key_of
from reporting.reduction.conditions import factors_of

_FOR_ALL_RESULTS = ("U_SN", "USN", "numerical uncertainty", "uncertainty")


@dataclass(frozen=True)
class Headings:
    """The campaign's own names come first, should one of them be "spacing" or "file"."""

    campaign: Campaign

    @property
    def factors(self) -> tuple[str, ...]:
        return factors_of(self.campaign)

    @property
    def results(self) -> tuple[str, ...]:
        """One that is named as a factor is, can only be set."""
        return tuple(name for name in self.campaign.results if name not in self.factors)

    @property
    def cells(self) -> str:
        return self._unless_taken("cells")

    @property
    def spacing(self) -> str:
        return self._unless_taken("spacing")

    @property
    def file(self) -> str:
        return self._unless_taken("file")

    @property
    def known(self) -> list[str]:
        return list(dict.fromkeys(self._spellings.values()))

    @property
    def expected(self) -> str:
        factors = f"each factor ({', '.join(self.factors)}) and " if self.factors else ""
        return f"Give a column for {factors}any of the results ({', '.join(self.results)})."

    def uncertainties_of(self, result: str) -> tuple[str, str]:
        """Its own column, and the one for all results."""
        return self._unless_taken(f"{result}_U"), self._unless_taken("U_SN")

    def meaning(self, heading: str) -> str | None:
        return self._spellings.get(heading) or self._in_any_case.get(key_of(heading))

    def _unless_taken(self, name: str) -> str:
        return f"{name}_" if name in (*self.factors, *self.campaign.results) else name

    @cached_property
    def _spellings(self) -> dict[str, str]:
        own = {name: name for name in (self.cells, self.spacing, self.file)}
        own |= dict.fromkeys(("number of cells", "n_cells", "ncells"), self.cells)
        own |= dict.fromkeys(_FOR_ALL_RESULTS, self._unless_taken("U_SN"))
        for name in self.results:
            column = self.uncertainties_of(name)[0]
            own |= dict.fromkeys((column, f"U_{name}", f"U({name})", f"{name}_U_SN"), column)
            own[self.campaign.results[name].long_name or name] = name
        return own | {name: name for name in (*self.results, *self.factors)}

    @cached_property
    def _in_any_case(self) -> dict[str, str | None]:
        """A spelling that two names share means neither."""
        found: dict[str, str | None] = {}
        for spelling, name in self._spellings.items():
            key = key_of(spelling)
            found[key] = name if found.get(key, name) == name else None
        return found
