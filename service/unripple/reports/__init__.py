"""A finished investigation or screen as a file to send to someone: HTML, a workbook or CSV."""

from collections.abc import Callable
from typing import Literal, NamedTuple

from unripple.reports.analysis import Analysis
from unripple.reports.document import STYLE_POLICY, html_report
from unripple.reports.spreadsheets import csv_report, xlsx_report

__all__ = ["FORMATS", "STYLE_POLICY", "Analysis", "FormatName"]

FormatName = Literal["html", "xlsx", "csv"]


class Format(NamedTuple):
    media_type: str
    write: Callable[[Analysis], bytes]


FORMATS: dict[FormatName, Format] = {
    "html": Format("text/html", html_report),
    "xlsx": Format("application/vnd.openxmlformats-officedocument.spreadsheetml.sheet", xlsx_report),
    "csv": Format("text/csv", csv_report),
}
