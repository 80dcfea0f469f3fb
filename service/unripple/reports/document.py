"""The report as one HTML file, with no script and nothing to fetch."""

import base64
import hashlib
from functools import cache
from importlib.resources import files
from typing import Any

from jinja2 import Environment, PackageLoader, StrictUndefined
from markupsafe import Markup

from unripple.errors import counted
from unripple.reports import charts, facts, text, verdicts
from unripple.reports.analysis import Analysis, ranking
from unripple.reports.method import method

# How much of each list is shown. These bound the file's size; the workbook holds the rest.
_MOST = {
    "rows": 200,
    "incidents": 10,
    "conditions": 20,
    "targets": 10,
    "hits": 25,
    "followers": 12,
    "traces": 4,
    "readings": 6,
    "components": 5,
    "names": 20,
    "warnings": 30,
}
_LONGEST_PROSE = 4000

_STYLE = (files(__package__) / "templates" / "style.css").read_text(encoding="utf-8")
_STYLE_DIGEST = base64.b64encode(hashlib.sha256(_STYLE.encode()).digest()).decode()
# A Content-Security-Policy that allows the report's own style sheet, and nothing else.
STYLE_POLICY = f"default-src 'none'; style-src 'sha256-{_STYLE_DIGEST}'; base-uri 'none'; form-action 'none'"


def html_report(analysis: Analysis) -> bytes:
    template = _environment().get_template(f"{analysis.kind}.html")
    headline, detail = verdicts.answer(analysis)
    return template.render(analysis=analysis, headline=headline, detail=detail, method=method(analysis)).encode()


@cache
def _environment() -> Environment:
    environment = Environment(
        loader=PackageLoader(__package__),
        autoescape=True,
        undefined=StrictUndefined,
        finalize=_printable,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.globals |= {"charts": charts, "facts": facts, "verdicts": verdicts, "ranking": ranking}
    environment.globals |= {"most": _MOST, "style": Markup(_STYLE), "policy": STYLE_POLICY}
    for shown in (text.shortened, text.listed, text.number, text.in_sd, text.p_value, text.percent, counted):
        environment.filters[shown.__name__] = shown
    environment.globals["digits_to_tell_apart"] = text.digits_to_tell_apart
    return environment


def _printable(value: Any) -> Any:
    """Every value that a template prints passes through here, and is then escaped."""
    if isinstance(value, str) and not isinstance(value, Markup):
        return text.visible(text.shortened(value, _LONGEST_PROSE))
    return value
