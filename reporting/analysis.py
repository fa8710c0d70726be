"""The declaration of an analysis. Its command, route, form and reference page derive from it."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, Generic, Literal, TypeVar

from formats.model import Model
from reporting.outcome import Outcome

Kind = Literal["run", "repeats", "campaign", "budget", "comparison"]
"""`RunTarget`, `Repeats`, `CampaignTarget`, `BudgetTarget` or `Comparison` (see `.targets`)."""

P = TypeVar("P", bound=Model)


@dataclass(frozen=True)
class Analysis(Generic[P]):
    """A module of `reporting.analyses` declares one as ``ANALYSIS``, and is named after it."""

    name: str
    title: str
    method: str
    """A sentence on the method, for reports and help."""
    takes: tuple[Kind, ...]
    """What `function` is given. With ``repeats`` and no ``run``, one run comes as a set of one."""
    parameters: type[P]
    """Each field is a flag, a query parameter and a form field; its docstring is their help."""
    function: Callable[[Any, P], Outcome]
    """Raises `RefusalError` or `MethodError` where it has no answer."""
    position: int = 100
    """Analyses are offered in rising order of this."""
    of_fields: bool = False
    """It takes flow fields, and is offered only for those."""

    @property
    def takes_runs(self) -> bool:
        return "run" in self.takes or "repeats" in self.takes
