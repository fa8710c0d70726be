"""One analysis in a document."""

from dataclasses import dataclass, field

from archive.ocfl.store import DamageError
from formats.findings import RefusalError, error
from formats.report_spec import AnalysisRequest
from formats.validation import suggestion
from reporting.documents.layout.pictures import figure_uri
from reporting.engine import Evaluation
from reporting.record import FigureRecord, Record, TableRecord
from reporting.targets import Repeats, RunTarget


@dataclass(frozen=True)
class Working:
    """An analysis that a document would like to print, and may have to do without."""

    evaluation: Evaluation
    request: AnalysisRequest | None = None
    """Where the author asked for it; then it must have an answer."""
    place: str | None = None
    refusals: list[str] = field(default_factory=list)
    """Why it has no answer, once it has been tried."""
    _pictures: dict[str, str] = field(default_factory=dict)

    def picture(self, name: str) -> str:
        """One of its figures, as a data URI."""
        if name not in self._pictures:
            self._pictures[name] = figure_uri(self.evaluation, name)
        return self._pictures[name]

    def compute(self) -> Record | None:
        if self.refusals:
            return None
        try:
            record = self.evaluation.record
            self._check_shown(record)
        except DamageError:
            raise
        except RefusalError as refusal:
            if self.place:
                raise placed(refusal, self.place) from None
            self.refusals.extend(finding.message for finding in refusal.findings)
            return None
        return record

    @property
    def tables(self) -> list[TableRecord]:
        return [table for table in self.evaluation.record.tables if self._shows(table.name)]

    @property
    def figures(self) -> list[FigureRecord]:
        return [figure for figure in self.evaluation.record.figures if self._shows(figure.name)]

    @property
    def runs(self) -> list[str]:
        target = self.evaluation.target
        if isinstance(target, Repeats):
            return [run.name for run in target.runs]
        return [target.name] if isinstance(target, RunTarget) else []

    @property
    def only_replots(self) -> bool:
        """It is the results against one of them, and the report says all else about them."""
        asked = self.request.parameters.keys() if self.request else set()
        return self.evaluation.analysis.name == "results" and asked - {"result"} == {"against"}

    def _shows(self, name: str) -> bool:
        if self.request and self.request.show:
            return name in self.request.show
        return name.startswith("against-") or not self.only_replots

    def _check_shown(self, record: Record) -> None:
        names = [*(table.name for table in record.tables), *(f.name for f in record.figures)]
        for name in self.request.show if self.request else ():
            if name not in names:
                message = f'There is no table or figure "{name}". {suggestion(name, names)}'
                raise RefusalError(error("no-figure", message))


def placed(refusal: RefusalError, place: str) -> RefusalError:
    """The fault is the description's, so it names the key and is never a missing page."""
    places = ((f, f"{place}, {f.place}" if f.place else place) for f in refusal.findings)
    return RefusalError(*(f.model_copy(update={"place": where}) for f, where in places))
