"""The flags that several commands share. One that is left out takes the server's default."""

from collections.abc import Callable, Mapping
from inspect import Parameter, signature
from pathlib import Path
from typing import Annotated, Any

from typer import Argument, Option

Url = Annotated[str | None, Option(help="The server.  [default: UNRIPPLE_URL, or http://127.0.0.1:8000]")]
AsJson = Annotated[bool, Option("--json", help="Print the API's reply.")]
JsonOutput = Annotated[Path | None, Option("--output", "-o", help="Write the API's reply to this file.")]
Wait = Annotated[bool, Option(help="Wait for the job to end.")]

_TABLE_HELP = "CSV, TSV, xlsx, Parquet, npy, h5ad, GCT or GEO; - for stdin."
TableFile = Annotated[Path, Argument(metavar="FILE", help=_TABLE_HELP)]
OptionalTableFile = Annotated[Path | None, Argument(metavar="FILE", help=_TABLE_HELP)]
TopK = Annotated[int | None, Option(help="How many units to rank.  [default: 10]")]
Alpha = Annotated[float | None, Option(help="The chance of a false alarm.  [default: 0.05]")]
FailOnHit = Annotated[bool, Option("--fail-on-hit", help="Exit with 3 if something was hit, or has gone silent.")]
ReportOutput = Annotated[
    Path | None, Option("--output", "-o", help="Write a report (.html, .xlsx or .csv), or the API's reply (.json).")
]
Groups = Annotated[str | None, Option(metavar="A,A,B,…", help="A label for each sample; replicates share one.")]

Topology = Annotated[str | None, Option(metavar="er|ba|geometric", help="[default: er]")]
Units = Annotated[int | None, Option("--p", "-p", help="Units.  [default: 100]")]
Samples = Annotated[int | None, Option("--n", "-n", help="Training samples.  [default: 50]")]
MeanDegree = Annotated[float | None, Option(help="[default: 4]")]
Weights = Annotated[str | None, Option(metavar="laplacian|beta", help="[default: laplacian]")]
Beta = Annotated[str | None, Option(metavar="A,B", help="The Beta distribution of the weights.  [default: 2,2]")]
Coupling = Annotated[float | None, Option(help="The largest eigenvalue of B.  [default: 0.99]")]
Q = Annotated[float | None, Option("--q", help="The factor on the weights, in place of --coupling.")]
Mechanism = Annotated[str | None, Option(metavar="conditional|causal|local", help="[default: conditional]")]
Seed = Annotated[int | None, Option(help="The same seed gives the same result.")]

Command = Callable[..., None]


def also_taking(*groups: Mapping[str, Any]) -> Callable[[Command], Command]:
    """Give a command whole groups of flags, {name: annotation}, which it receives as `**shared`."""

    def decorate(command: Command) -> Command:
        *own, _shared = signature(command).parameters.values()
        flags = {name: annotation for group in groups for name, annotation in group.items()}
        added = [Parameter(name, Parameter.KEYWORD_ONLY, default=None, annotation=kind) for name, kind in flags.items()]
        command.__signature__ = signature(command).replace(parameters=[*own, *added])  # type: ignore[attr-defined]
        command.__annotations__ |= flags
        return command

    return decorate
