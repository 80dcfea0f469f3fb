"""`unripple train`."""

from typing import Annotated, Any

from typer import Option

from unripple.cli import flags, remote, views
from unripple.cli.knowledge import STRUCTURE
from unripple.cli.output import check_output
from unripple.cli.reading import READING
from unripple.cli.source import SOURCE, table_content
from unripple.cli.terminal import deliver, note


@flags.also_taking(SOURCE, READING, STRUCTURE)
def train(
    file: flags.OptionalTableFile = None,
    name: Annotated[str | None, Option(help="A name to detect with; it stands for its newest model.")] = None,
    transform: Annotated[
        str | None, Option(metavar="none|counts|log1p", help="counts evens out depth and takes logs; log1p only logs.")
    ] = None,
    groups: flags.Groups = None,
    folds: Annotated[int | None, Option(help="[default: 5]")] = None,
    seed: flags.Seed = None,
    penalty: Annotated[float | None, Option(help="A fixed Lasso α, in place of cross-validation.")] = None,
    wait: flags.Wait = True,
    url: flags.Url = None,
    as_json: flags.AsJson = False,
    output: flags.JsonOutput = None,
    **shared: Any,
) -> None:
    """Learn a network from a table of ordinary measurements."""
    options = remote.options_among(locals(), "file")
    check_output(output, file)
    content = table_content(file, options)
    with remote.connect(url) as client:
        job = client.train(content, wait=False, **options)
        if not as_json:
            note(views.understood(job["input"]))
        deliver(remote.follow(client, job, "Training", wait), as_json, output, views.job)
