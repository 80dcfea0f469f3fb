"""The commands that send a table: train and detect."""

import sys
from functools import partial
from pathlib import Path
from typing import Annotated

from typer import Option

from unripple.cli import flags, remote, views
from unripple.cli.terminal import deliver, note, warn, writing
from unripple.errors import InputError

_NOT_WRITTEN = (".xlsx", ".xls", ".ods", ".tsv", ".parquet", ".npy", ".gz", ".zip")


def _content(file: Path) -> bytes | Path:
    return sys.stdin.buffer.read() if str(file) == "-" else file


def _check_output(output: Path | None, file: Path) -> None:
    if output and output.resolve() == file.resolve():
        raise InputError(f"--output would overwrite the input, {str(file)!r}. Choose another name.")
    if output and output.suffix.lower() in _NOT_WRITTEN:
        raise InputError(f"--output writes CSV or JSON, not {output.suffix}. End the name with .csv or .json.")


def train(
    file: flags.TableFile,
    name: Annotated[str | None, Option(help="A name to detect with; it stands for its newest model.")] = None,
    units_in: flags.UnitsIn = None,
    sheet: flags.Sheet = None,
    ignore: flags.Ignore = None,
    only: flags.Only = None,
    missing: flags.Missing = None,
    decimal: flags.Decimal = None,
    duplicates: flags.Duplicates = None,
    transform: Annotated[str | None, Option(metavar="none|log1p", help="Use log1p for raw counts.")] = None,
    groups: flags.Groups = None,
    folds: Annotated[int | None, Option(help="[default: 5]")] = None,
    seed: flags.Seed = None,
    penalty: Annotated[float | None, Option(help="A fixed Lasso α, in place of cross-validation.")] = None,
    wait: flags.Wait = True,
    url: flags.Url = None,
    as_json: flags.AsJson = False,
    output: flags.JsonOutput = None,
) -> None:
    """Learn a network from a table of ordinary measurements."""
    options = remote.options_among(locals(), "file")
    _check_output(output, file)
    with remote.connect(url) as client:
        job = client.train(_content(file), wait=False, **options)
        if not as_json:
            note(views.understood(job["input"]))
        deliver(remote.follow(client, job, "Training", wait), as_json, output, views.job)


def detect(
    file: flags.TableFile,
    model: Annotated[str, Option(help="A model's id or name.")],
    method: Annotated[
        str | None, Option(help="combined, residual, phi, zscore or direct.  [default: combined]")
    ] = None,
    top_k: Annotated[int | None, Option(help="Units to rank in each sample.  [default: 10]")] = None,
    alpha: Annotated[float | None, Option(help="The chance of a false alarm.  [default: 0.05]")] = None,
    groups: flags.Groups = None,
    units_in: flags.UnitsIn = None,
    sheet: flags.Sheet = None,
    ignore: flags.Ignore = None,
    only: flags.Only = None,
    missing: flags.Missing = None,
    decimal: flags.Decimal = None,
    duplicates: flags.Duplicates = None,
    url: flags.Url = None,
    as_json: flags.AsJson = False,
    output: Annotated[
        Path | None, Option("--output", "-o", help="Write the rankings as CSV, or to a .json file the API's reply.")
    ] = None,
) -> None:
    """Rank the units that each new sample most likely had hit."""
    options = remote.options_among(locals(), "file")
    _check_output(output, file)
    from unripple.client.uploads import with_matrix

    content, as_csv = _content(file), output and output.suffix.lower() != ".json"
    with remote.connect(url) as client:
        # Asked for even beside the CSV, which has no room for warnings.
        reply = client.detect(content, include_phi=as_json or bool(output and not as_csv), **options)
    warn(reply["warnings"])
    if output and as_csv:
        ranking = remote.download(
            url, "/detect", "text/csv", with_matrix(content, options | {"model": reply["model_id"]})
        )
        with writing(output):
            output.write_bytes(ranking)
    deliver(reply, as_json, None if as_csv else output, partial(views.detection, in_full=top_k is not None))
