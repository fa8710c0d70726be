"""The EquiMar protocol's checklist for a campaign."""

from collections import Counter

from formats.model import Model
from reporting.analysis import Analysis
from reporting.outcome import Column, Outcome, Table
from reporting.protocol import records, repeats, steadiness, waves
from reporting.protocol.check import Evidence, Verdict
from reporting.targets import CampaignTarget

_REQUIREMENTS = {
    "uncertainty": "U ≤ 5 % at 95 %",
    "repeats": "At least three repeats",
    "repeatability": "Repeatable, not only reproducible",
    "samples_per_wave": "At least 20 samples a wave",
    "wave_count": "200 irregular waves for means, 500 for extremes",
    "survival_height": "Hmax/Hm0 of 1.8 to 2 in survival tests",
    "stationarity": "Stationary windows",
    "calibration": "Calibration on record",
    "tolerances": "Model within tolerances",
    "metadata": "Metadata complete",
}


class Parameters(Model):
    """The protocol leaves nothing to choose."""


def protocol(campaign: CampaignTarget, parameters: Parameters) -> Outcome:
    verdicts = _verdicts(Evidence(campaign))
    counts = Counter(verdict.status for verdict in verdicts.values())
    checks = {key: {"requirement": _REQUIREMENTS[key], **vars(v)} for key, v in verdicts.items()}
    table = Table(
        "protocol",
        "The requirements of the EquiMar protocol for tank tests.",
        (Column("Requirement"), Column("Status"), Column("Finding")),
        [(_REQUIREMENTS[key], v.status, v.finding) for key, v in verdicts.items()],
    )
    return Outcome(
        values={
            "checks": checks,
            "met": counts["met"],
            "not_met": counts["not met"],
            "not_applicable": counts["not applicable"],
            "not_known": counts["not known"],
        },
        conclusion=_conclusion(verdicts),
        tables=[table],
    )


def _verdicts(evidence: Evidence) -> dict[str, Verdict]:
    seas = waves.seas(evidence)
    return {
        "uncertainty": repeats.uncertainty(evidence),
        "repeats": repeats.repeats(evidence),
        "repeatability": repeats.repeatability(evidence),
        "samples_per_wave": waves.samples_per_wave(evidence, seas),
        "wave_count": waves.wave_count(evidence, seas),
        "survival_height": waves.survival_height(evidence, seas),
        "stationarity": steadiness.stationarity(evidence),
        "calibration": records.calibrations(evidence),
        "tolerances": records.tolerances(evidence),
        "metadata": records.metadata(evidence),
    }


def _conclusion(verdicts: dict[str, Verdict]) -> str:
    def having(status: str) -> list[str]:
        return [key.replace("_", " ") for key, v in verdicts.items() if v.status == status]

    applying = len(verdicts) - len(having("not applicable"))
    rest = [f"; {s}: {', '.join(having(s))}" for s in ("not met", "not known") if having(s)]
    met = len(having("met"))
    return f"The campaign meets {met} of the {applying} requirements that apply{''.join(rest)}."


ANALYSIS = Analysis(
    name="protocol",
    title="Protocol check",
    method=(
        "Each requirement of EquiMar D3.4 is checked against the archived runs and the campaign's "
        "description, leaving out excluded and tare runs."
    ),
    takes=("campaign",),
    parameters=Parameters,
    function=protocol,
    position=150,
)
