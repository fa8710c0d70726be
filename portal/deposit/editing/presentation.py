"""What the metadata models do not say about their fields. Names are ``Model.key``."""

from formats.facts import MANDATORY
from formats.report_spec import REQUIRED_TEXT, TEXT_KEYS

USUAL = {
    "Campaign": (
        *("title", "summary", "objective", "client", "license", "keywords", "creators", "factors"),
        *("facility", "model", "channels", "calibrations", "results", "plan", "attachments"),
        "report",
    ),
    "Facility": ("name", "institution", "type", "timezone", "particulars"),
    "PhysicalModel": ("name", "scale", "particulars"),
    "RunFacts": (*MANDATORY, "window_start", "window_end", "exclude", "notes", "conditions"),
    "ChannelSpec": ("long_name", "instrument", "calibration"),
    "CalibrationSpec": ("file", "x", "y", "degree", "sensor", "date", "certificate"),
    "ResultSpec": ("long_name", "units", "equation", "inputs"),
    "InputSpec": ("channel", "statistic", "period", "condition", "value", "units", "uncertainty"),
    "SourceSpec": ("name", "limit95", "standard", "rectangular", "source"),
    "ReportSpec": ("number", "revision", "authors", "approved_by", *REQUIRED_TEXT),
}
"""The keys that a form shows at once, in order. The rest are under "More"."""

LABELS = {
    "long_name": "In words",
    "license": "Licence",
    "timezone": "Time zone",
    "orcid": "ORCID iD",
    "run_defaults": "Defaults for every run",
    "reading": "How to read the files",
    "meta": "The lab's own keys",
    "limit95": "95 % limit",
    "source": "Figure from",
    "dof": "Degrees of freedom",
    "uncertainty": "Sources of uncertainty",
    "x": "Column of readings",
    "y": "Column of reference values",
}

NOUNS = {
    "Campaign.creators": "creator",
    "Campaign.channels": "channel",
    "Campaign.calibrations": "calibration",
    "Campaign.results": "result",
    "Campaign.attachments": "attachment",
    "ResultSpec.inputs": "input",
    "InputSpec.uncertainty": "source",
    "RunFacts.conditions": "condition",
    "Plan.factors": "factor",
}

WIDGETS = {
    **{f"ReportSpec.{key}": "markdown" for key in TEXT_KEYS},
    **dict.fromkeys(
        ("Attachment.file", "CalibrationSpec.file", "CalibrationSpec.certificate"), "file"
    ),
    **dict.fromkeys(("Campaign.title", "ResultSpec.equation"), "wide"),
    **dict.fromkeys(("Campaign.summary", "Campaign.coordinate_system", "RunFacts.notes"), "long"),
    **dict.fromkeys(("Facility.description", "PhysicalModel.description"), "long"),
}

SUGGESTIONS = {
    "Campaign.channels": "channels",
    "InputSpec.channel": "channels",
    "InputSpec.condition": "conditions",
    "InputSpec.period": "conditions",
    "ResultSpec.period": "conditions",
    "RunFacts.conditions": "conditions",
    "Plan.factors": "conditions",
    "ChannelSpec.calibration": "calibrations",
    "ReportSpec.cover_image": "files",
}

EXAMPLES = {
    "Plan.design": "as suggested",
    "Facility.particulars": "length: 120 m",
    "PhysicalModel.particulars": "beam: 0.6 m",
    "ResultSpec.correlations": "- [a, b, 0.5]",
    "ReportSpec.analyses": "- {analysis: spectrum, run: run001, channel: Fx}",
}
