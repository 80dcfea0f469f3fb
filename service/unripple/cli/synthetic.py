"""The commands on synthetic data: simulate and evaluate."""

from pathlib import Path
from typing import Annotated, Any

from typer import Option

from unripple.cli import flags, remote, views
from unripple.cli.terminal import deliver, writing
from unripple.errors import InputError

_SERIES = {
    "series": Annotated[bool | None, Option("--series", help="Make one record over time, with an incident.")],
    "onset": Annotated[int | None, Option(help="Its first row, from 1.  [default: two thirds in]")],
    "duration": Annotated[int | None, Option(help="Its length in rows.  [default: to the end]")],
    "lag": Annotated[int | None, Option(help="Rows that its effect takes to cross one edge.  [default: 3]")],
    "memory": Annotated[float | None, Option(help="The correlation from row to row.  [default: 0.5]")],
    "drift": Annotated[float | None, Option(help="The drift over the record, in sd.  [default: 1]")],
    "cycle": Annotated[float | None, Option(help="The amplitude of a shared cycle, in sd.  [default: 1]")],
    "period": Annotated[int | None, Option(help="The cycle's length in rows.  [default: 288]")],
}


@flags.also_taking(_SERIES)
def simulate(
    topology: flags.Topology = None,
    p: flags.Units = None,
    n: flags.Samples = None,
    mean_degree: flags.MeanDegree = None,
    weights: flags.Weights = None,
    beta: flags.Beta = None,
    coupling: flags.Coupling = None,
    q: flags.Q = None,
    mechanism: flags.Mechanism = None,
    snr: Annotated[float | None, Option(help="The size of a hit, in noise sd.  [default: 10]")] = None,
    n_test: Annotated[int | None, Option(help="Test samples.  [default: 10]")] = None,
    n_targets: Annotated[int | None, Option(help="Units hit in each; 0 for none.  [default: 1]")] = None,
    seed: flags.Seed = None,
    url: flags.Url = None,
    as_json: flags.AsJson = False,
    output: Annotated[
        Path | None, Option("--output", "-o", help="A folder or a .zip file for CSV files, or a .json file.")
    ] = None,
    **shared: Any,
) -> None:
    """Make synthetic data whose targets are known."""
    options = remote.options_among(locals())
    if output is None or output.suffix.lower() == ".json" or as_json:
        with remote.connect(url) as client:
            deliver(client.simulate(**options), as_json, output, views.simulation)
        return
    if output.suffix.lower() in (".csv", ".tsv"):
        raise InputError("A simulation is several tables. Give --output a folder, or a .zip file.")
    import io
    import zipfile

    from unripple.client.uploads import with_json

    content = remote.download(url, "/simulate", "application/zip", with_json(options))
    with writing(output):
        if output.suffix.lower() == ".zip":
            output.write_bytes(content)
        else:
            zipfile.ZipFile(io.BytesIO(content)).extractall(output)


def evaluate(
    topology: flags.Topology = None,
    p: flags.Units = None,
    n: flags.Samples = None,
    mean_degree: flags.MeanDegree = None,
    weights: flags.Weights = None,
    beta: flags.Beta = None,
    coupling: flags.Coupling = None,
    q: flags.Q = None,
    mechanism: flags.Mechanism = None,
    snr: Annotated[str | None, Option(metavar="A,B,…", help="The sizes of hit to try.  [default: 1 to 20]")] = None,
    replicates: Annotated[int | None, Option(help="Networks to average over.  [default: 30]")] = None,
    seed: flags.Seed = None,
    wait: flags.Wait = True,
    url: flags.Url = None,
    as_json: flags.AsJson = False,
    output: flags.JsonOutput = None,
) -> None:
    """Measure how often each method misses, on simulated systems."""
    options = remote.options_among(locals())
    with remote.connect(url) as client:
        job = client.evaluate(wait=False, **options)
        deliver(remote.follow(client, job, "Evaluating", wait), as_json, output, views.job)
