"""What was analysed, and with which options, as pairs of a label and a value."""

from typing import Any

from unripple.errors import counted
from unripple.reports.analysis import Analysis
from unripple.reports.text import listed

Facts = list[tuple[str, str | float]]

_NAMES_SHOWN = 20
# Reading options at these values change nothing, and would only lengthen the list.
_DEFAULTS = {"duplicates": "error", "rates": True}


def data_facts(analysis: Analysis) -> Facts:
    read, design = analysis.request["input"], analysis.result.get("design", {})
    facts: Facts = [
        ("Analysed", analysis.size),
        ("Read as", f"{read['format']}, with {analysis.noun}s in {read['units_in']}"),
        ("Scale", "" if analysis.transform == "none" else f"natural logarithms (transform={analysis.transform})"),
        ("Left out", listed(read["left_out"], _NAMES_SHOWN, read.get("n_left_out"))),
        ("Samples with no condition", listed(design.get("only_in_table", []), _NAMES_SHOWN)),
        ("Samples only in the sheet", listed(design.get("only_in_sheet", []), _NAMES_SHOWN)),
        ("Model", analysis.result["model_id"]),
        ("Job", analysis.job_id),
        ("Finished", f"{analysis.finished_at:%Y-%m-%d %H:%M} UTC"),
        ("Version of unripple", analysis.provenance.get("version", "")),
    ]
    return [(label, value) for label, value in facts if value]


def option_facts(analysis: Analysis) -> Facts:
    """Under the API's names, so that the analysis can be run again."""
    options = {**analysis.options, **analysis.provenance.get("given", {}), "name": analysis.request["name"]}
    if n_dependencies := analysis.provenance.get("n_dependencies"):
        options["depends_on"] = counted(n_dependencies, "pair")
    return [
        (name, _shown(value)) for name, value in options.items() if value not in (None, [], {}, _DEFAULTS.get(name))
    ]


def _shown(value: Any) -> str | float:
    if isinstance(value, bool):
        return str(value).lower()
    if isinstance(value, dict):
        value = [f"{name}={item}" for name, item in value.items()]
    if isinstance(value, list):
        return listed([str(item) for item in value], _NAMES_SHOWN)
    return value if isinstance(value, int | float) else str(value)
