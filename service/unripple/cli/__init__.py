"""The `unripple` command. Heavy imports wait inside the commands, so that --help is instant."""

import sys
from typing import Annotated

import typer

from unripple import __version__
from unripple.cli import (
    backups,
    demo,
    detect,
    inventory,
    investigate,
    precedents,
    processes,
    report,
    screen,
    synthetic,
    train,
    watch,
)
from unripple.cli.terminal import printable, with_flags
from unripple.errors import UnrippleError

app = typer.Typer(
    no_args_is_help=True,
    context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 120},
    add_completion=False,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
)
for command in (
    demo.demo,
    processes.serve,
    investigate.investigate,
    screen.screen,
    watch.watch,
    train.train,
    detect.detect,
    precedents.precedents,
    report.report,
    synthetic.simulate,
    synthetic.evaluate,
    inventory.models,
    inventory.jobs,
    processes.worker,
    backups.backup,
    backups.restore,
):
    app.command()(command)


def _print_version(asked: bool) -> None:
    if asked:
        print(f"unripple {__version__}")
        raise typer.Exit


@app.callback()
def _options(
    version: Annotated[bool, typer.Option("--version", callback=_print_version, help="Show the version.")] = False,
) -> None:
    """Find where a networked system was hit."""


def main() -> None:
    try:
        app(prog_name="unripple")
    except UnrippleError as error:
        sys.exit(f"Error: {printable(with_flags(str(error)))}")
