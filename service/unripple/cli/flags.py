"""The flags that several commands share. One that is left out takes the server's default."""

from pathlib import Path
from typing import Annotated

from typer import Argument, Option

Url = Annotated[str | None, Option(help="The server.  [default: UNRIPPLE_URL, or http://127.0.0.1:8000]")]
AsJson = Annotated[bool, Option("--json", help="Print the API's reply.")]
JsonOutput = Annotated[Path | None, Option("--output", "-o", help="Write the API's reply to this file.")]
Wait = Annotated[bool, Option(help="Wait for the job to end.")]

TableFile = Annotated[Path, Argument(metavar="FILE", help="CSV, TSV, xlsx, Parquet, npy, GCT or GEO; - for stdin.")]
UnitsIn = Annotated[str | None, Option(metavar="columns|rows", help="Where the table has its units.")]
Sheet = Annotated[str | None, Option(help="A workbook's sheet, by name or number.")]
Ignore = Annotated[list[str] | None, Option(metavar="COLUMN", help="Leave out; * is any text. May be repeated.")]
Only = Annotated[list[str] | None, Option(metavar="COLUMN", help="Keep just these; * is any text. May be repeated.")]
Missing = Annotated[list[str] | None, Option(metavar="MARK", help="A word or number for 'missing'. May be repeated.")]
Decimal = Annotated[str | None, Option(metavar="point|comma", help="The decimal mark, if the numbers leave it open.")]
Duplicates = Annotated[str | None, Option(metavar="error|mean", help="What to do with repeated names.")]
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
