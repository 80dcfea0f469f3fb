"""`unripple investigate`."""

from typing import Annotated, Any

from typer import Option

from unripple.cli import flags, remote, views
from unripple.cli.incidents import investigation
from unripple.cli.knowledge import KNOWLEDGE, PRECEDENTS
from unripple.cli.output import check_report_output, deliver_analysis, exit_on_hit
from unripple.cli.reading import READING
from unripple.cli.source import SOURCE, table_content
from unripple.cli.terminal import note


def _moment(help_text: str) -> Any:
    return Option(metavar="TIME", help=help_text)


@flags.also_taking(KNOWLEDGE, PRECEDENTS, SOURCE, READING)
def investigate(
    file: flags.OptionalTableFile = None,
    model: Annotated[str | None, Option(help="A model of normal times.  [default: learnt from the record]")] = None,
    onset: Annotated[str | None, _moment("Explain this moment: a row's label, or a time.")] = None,
    end: Annotated[str | None, _moment("With --onset: the incident's last moment.")] = None,
    normal_from: Annotated[str | None, _moment("The start of a stretch known to be normal.")] = None,
    normal_to: Annotated[str | None, _moment("The end of that stretch.")] = None,
    dates: Annotated[str | None, Option(metavar="day-first|month-first", help="How to read 03/04/2026.")] = None,
    transform: Annotated[str | None, Option(metavar="none|log1p", help="log1p tames spiky values.")] = None,
    name: Annotated[str | None, Option(help="Keep the model that is learnt, under this name.")] = None,
    top_k: flags.TopK = None,
    alpha: flags.Alpha = None,
    fail_on_hit: flags.FailOnHit = False,
    wait: flags.Wait = True,
    url: flags.Url = None,
    as_json: flags.AsJson = False,
    output: flags.ReportOutput = None,
    **shared: Any,
) -> None:
    """Find when an incident began in a record over time, and what was hit."""
    options = remote.options_among(locals(), "file")
    check_report_output(output, file, options["depends_on"], options["components"])
    content = table_content(file, options)
    with remote.connect(url) as client:
        job = client.investigate(content, wait=False, title=file.name[:200] if file else None, **options)
        if not as_json:
            note(views.understood(job["input"]))
        job = remote.follow(client, job, "Investigating", wait)
        deliver_analysis(client, job, as_json, output, investigation)
    if fail_on_hit and job["result"]:
        exit_on_hit(job["result"]["incidents"])
