"""Every simulated case, set against the campaign's result at its condition."""

from collections import defaultdict
from dataclasses import dataclass, field
from typing import Self

from formats.facts import Condition
from formats.findings import Finding, RefusalError, error, warning
from formats.units import UnitError, convert, display
from reporting.reduction.campaign import Reduction, reduce_campaign
from reporting.reduction.conditions import describe
from reporting.reduction.parameters import chosen
from reporting.reduction.results import Reporter, Result
from reporting.targets import Comparison
from reporting.validation.cases import Case, CaseReader
from reporting.validation.forces import Forces, Taken
from reporting.validation.judging import Judged, Solution, judged
from reporting.validation.matching import Unmatched, match
from reporting.validation.parameters import ValidationParameters, as_condition, bare_uncertainty

_PERCENT = "percent"


@dataclass(frozen=True)
class Compared:
    experiment: Result
    conditions: tuple[Judged, ...]


@dataclass
class Comparer:
    parameters: ValidationParameters
    reduction: Reduction
    measured: dict[str, Result]
    forces: Forces
    findings: list[Finding]
    unmatched: list[Unmatched] = field(default_factory=list)
    taken: list[Taken] = field(default_factory=list)
    _solutions: dict[tuple[str, int], list[Solution]] = field(
        default_factory=lambda: defaultdict(list)
    )

    @classmethod
    def of(cls, target: Comparison, parameters: ValidationParameters) -> Self:
        reader = CaseReader(target, parameters)
        cases = reader.cases()
        names = chosen(target.campaign.description.results, parameters.result)
        if not any(case.forces for case in cases):
            names = [name for name in names if any(name in case.values for case in cases)]
        if not names:
            raise RefusalError(error("no-result", f"The table has no {parameters.result}."))
        reduction = reduce_campaign(target.campaign, names)
        forces = Forces(target, parameters, reduction, reader.findings)
        comparer = cls(
            parameters, reduction, Reporter(reduction).results(), forces, reader.findings
        )
        for case in cases:
            comparer._add(case)
        return comparer

    def compared(self) -> list[Compared]:
        """The results that have a simulated value at some tested condition."""
        found = []
        for name, result in self.measured.items():
            pairs = ((p, self._solutions.get((name, p.number))) for p in result.conditions)
            if conditions := tuple(judged(point, given) for point, given in pairs if given):
                found.append(Compared(result, conditions))
        return found

    def _add(self, case: Case) -> None:
        grouping = self.reduction.grouping
        index = match(case, grouping, self.parameters.tolerance_percent / 100)
        if isinstance(index, Unmatched):
            self.unmatched.append(index)
            return
        self._note_levels(case)
        from_forces = self.forces.results_of(case.forces) if case.forces else []
        for name in (n for n in self.reduction.chains if n in case.values or n in from_forces):
            points = self.measured[name].conditions if name in self.measured else ()
            point = next((point for point in points if point.number == index + 1), None)
            if point is None:
                reason = f"No run gives {name} at this condition."
                self.unmatched.append(Unmatched(case.source, describe(case.levels), reason))
                continue
            if name in case.values:
                value = self._converted(case, name, case.values[name])
            else:
                value, taken = self.forces.result(str(case.forces), name, point)
                self.taken.append(taken)
            solution = Solution(
                case.source, value, self._numerical(case, name, value), case.spacing
            )
            self._solutions[name, point.number].append(solution)

    def _note_levels(self, case: Case) -> None:
        for name, units in self.reduction.grouping.units.items():
            if name not in case.levels:
                self._warn(f"The simulation states no {name}; the tested one was assumed.")
            elif display(units) and not case.levels[name].units:
                self._warn(f"{name} has no units, and was taken to be in {display(units)}.")

    def _numerical(self, case: Case, name: str, value: float) -> float | None:
        """A percentage is of the simulated value, unless the result itself is in per cent."""
        stated = self.parameters.numerical_uncertainty
        amount = case.uncertainties.get(name) or (as_condition(stated) if stated else None)
        if amount is None:
            return None
        if float(amount.value) < 0:
            message = f"The uncertainty of {name} is negative."
            raise RefusalError(error("bad-value", message, file=case.source))
        if amount.units == _PERCENT != self.measured[name].units:
            return abs(value) * float(amount.value) / 100
        if amount.units is None:
            own = case.values[name].units if name in case.values else None
            amount = Condition(value=amount.value, units=own or self.measured[name].units)
            if amount.value:
                self._warn(bare_uncertainty(name, amount.units))
        zero = self._converted(case, name, Condition(value=0, units=amount.units))
        return abs(self._converted(case, name, amount) - zero)

    def _converted(self, case: Case, name: str, given: Condition) -> float:
        units = self.measured[name].units
        if given.units is None and display(units):
            self._warn(f"{name} has no units, and was taken to be in {display(units)}.")
        try:
            return convert(float(given.value), given.units or units, units)
        except UnitError as fault:
            raise RefusalError(error("bad-units", f"{name}: {fault}", file=case.source)) from None

    def _warn(self, message: str) -> None:
        self.findings.append(warning("assumed", message))
