"""The parameters that a budget and a campaign's results share."""

from collections.abc import Collection
from typing import Annotated

from pydantic import AfterValidator

from formats.findings import RefusalError, error
from formats.model import Model
from formats.validation import suggestion
from reporting.parameters import Confidence
from tankstats.uncertainty.monte_carlo import FEWEST_TRIALS

MOST_TRIALS = 10_000_000


def _is_a_number_of_trials(trials: int) -> int:
    if trials and not FEWEST_TRIALS <= trials <= MOST_TRIALS:
        raise ValueError(f"Ask for {FEWEST_TRIALS} to {MOST_TRIALS} trials, or for 0.")
    return trials


Trials = Annotated[int, AfterValidator(_is_a_number_of_trials)]


class BudgetParameters(Model):
    result: str | None = None
    """The name of one result; by default all."""
    confidence: Confidence = 0.95
    """The level of U, for results that fix no coverage factor."""


def chosen(results: Collection[str], only: str | None) -> list[str]:
    """The names that the parameter ``result`` stands for."""
    if not results:
        message = "There are no results. Add equations under results in campaign.yaml."
        raise RefusalError(error("no-results", message))
    if only is not None and only not in results:
        message = f'There is no result "{only}". {suggestion(only, results)}'
        raise RefusalError(error("no-result", message))
    return [name for name in results if only in (None, name)]
