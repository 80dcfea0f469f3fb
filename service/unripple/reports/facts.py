"""What was analysed, and with which options, as pairs of a label and a value."""

from typing import Any

from unripple.errors import counted
from unripple.reports.analysis import Analysis
from unripple.reports.text import listed

Facts = list[tuple[str, str | float]]

_NAMES_SHOWN = 50


def data_facts(analysis: Analysis) -> Facts:
    request, read = analysis.request, analysis.request["input"]
    rows = counted(request["n_samples"], "row" if analysis.over_time else "sample")
    design = analysis.result.get("design", {})
    facts: Facts = [
        ("Analysed", f"{rows} of {counted(request['n_units'], analysis.noun)}"),
        ("Read as", f"{read['format']}, with {analysis.noun}s in {read['units_in']}"),
        ("Left out", listed(read["left_out"], _NAMES_SHOWN)),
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
    options = {**analysis.options, "name": analysis.request["name"]}
    if n_dependencies := analysis.provenance.get("n_dependencies"):
        options["depends_on"] = counted(n_dependencies, "pair")
    return [(name, _shown(value)) for name, value in options.items() if value not in (None, [])]


def _shown(value: Any) -> str | float:
    if isinstance(value, list):
        return listed([str(item) for item in value], _NAMES_SHOWN)
    return value if isinstance(value, int | float) and not isinstance(value, bool) else str(value)
