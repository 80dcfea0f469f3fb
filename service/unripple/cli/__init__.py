"""The `unripple` command. Heavy imports wait inside the commands, so that --help is instant."""

import sys

import typer

from unripple.cli import processes
from unripple.errors import UnrippleError

app = typer.Typer(
    help="Find where a networked system was hit.",
    no_args_is_help=True,
    add_completion=False,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
)
for command in (processes.serve, processes.worker):
    app.command()(command)


def main() -> None:
    try:
        app(prog_name="unripple")
    except UnrippleError as error:
        sys.exit(f"Error: {error}")
