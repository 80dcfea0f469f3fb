"""Save and show what a command found."""

from collections.abc import Callable
from pathlib import Path
from typing import TYPE_CHECKING, Any

from typer import Exit

from unripple.cli import views
from unripple.cli.terminal import deliver
from unripple.errors import InputError

if TYPE_CHECKING:
    from unripple.client import Client

# 1 is an error, and 2 a mistake in the flags.
HIT_EXIT_CODE = 3
_NOT_WRITTEN = (".xlsx", ".xls", ".ods", ".tsv", ".parquet", ".npy", ".gz", ".zip")


def check_output(output: Path | None, file: Path | None) -> None:
    if output and file and output.resolve() == file.resolve():
        raise InputError(f"--output would overwrite the input, {str(file)!r}. Choose another name.")
    if output and output.suffix.lower() in _NOT_WRITTEN:
        raise InputError(f"--output writes CSV or JSON, not {output.suffix}. End the name with .csv or .json.")


def check_report_output(output: Path | None, file: Path | None) -> None:
    check_output(output, file)


def deliver_analysis(
    client: "Client", job: dict[str, Any], as_json: bool, output: Path | None, show: Callable[[dict[str, Any]], None]
) -> None:
    """`show` presents a job that has its result."""
    deliver(job, as_json, output, show if job["result"] else views.job)


def exit_on_hit(findings: list[dict[str, Any]]) -> None:
    """A unit that has gone silent counts as a hit: a script must not take it for all clear."""
    if any(finding["called"] or finding.get("silent") for finding in findings):
        raise Exit(HIT_EXIT_CODE)
