"""How often /screen names the target first, and how often it finds a hit among controls split at random.

    python -m benchmarks.experiments FOLDER ... [--part targets|false-hits]

A folder holds train.csv.gz (the controls), test.csv.gz and truth.csv (sample, target, and group for replicates).
"""

import tempfile
import warnings
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from benchmarks.common import arguments, print_table, read_samples
from tests.support.processes import Server
from unripple import Client
from unripple.errors import ReplyWarning
from unripple.tables import raw_counts_warning

_FEW_CONTROLS, _BATCH_CONTROLS, _BATCH_SHIFT_IN_SD = 3, 8, 2
_SPLITS, _FALSE_CONDITIONS, _GENES_IN_A_SPLIT = 5, 20, 300


def screened(
    client: Client, controls: pd.DataFrame, treated: pd.DataFrame, conditions: Any, **options: Any
) -> list[dict[str, Any]]:
    table = pd.concat([controls, treated])
    design = dict(zip(table.index, ["control"] * len(controls) + list(conditions), strict=True))
    options |= {"condition": "condition", "control": "control" if len(controls) else None}
    return list(client.screen(table, design=design, **options)["result"]["results"])


def compendium(client: Client, samples: pd.DataFrame) -> str:
    transform = "counts" if raw_counts_warning(samples.to_numpy()) else "none"
    return str(client.train(samples, transform=transform)["model_id"])


def targets(client: Client, folder: Path) -> Iterator[str]:
    normal, hit = (read_samples(folder / f"{part}.csv.gz") for part in ("train", "test"))
    truth = pd.read_csv(folder / "truth.csv").astype(str)
    causes = truth.groupby("group")["target"].agg(set)
    conditions = truth.drop_duplicates("sample").set_index("sample")["group"][hit.index]

    def cell(controls: pd.DataFrame, treated: pd.DataFrame = hit, **options: Any) -> str:
        results = screened(client, controls, treated, conditions, **options)
        first = np.mean([result["targets"][0]["unit"] in causes[result["sample"]] for result in results])
        calls = [unit in causes[result["sample"]] for result in results for unit in result["called"]]
        return f"{first:.2f} ({sum(calls)} of {len(calls)})"

    yield from (folder.name, str(len(causes)), cell(normal), cell(normal, direction="down"), cell(normal[:0]))
    controls = normal.sample(_BATCH_CONTROLS, random_state=0)
    shift = np.random.default_rng(0).normal(0, _BATCH_SHIFT_IN_SD * normal.std())
    shift *= not raw_counts_warning(normal.to_numpy())
    yield cell(controls + shift, hit + shift, model=compendium(client, normal.drop(controls.index)))


def false_hits(client: Client, folder: Path, replicates: int) -> Iterator[str]:
    normal, shares = read_samples(folder / "train.csv.gz"), []
    conditions = [f"false_{number // replicates}" for number in range(_FALSE_CONDITIONS * replicates)]
    for seed in range(_SPLITS):
        split = normal.sample(frac=1, random_state=seed)
        split = split.sample(min(_GENES_IN_A_SPLIT, split.shape[1]), axis=1, random_state=seed)
        false, rest = split[: len(conditions)], split[len(conditions) :]
        designs = [
            screened(client, rest, false, conditions),
            screened(client, rest[:_FEW_CONTROLS], false, conditions, model=compendium(client, rest[_FEW_CONTROLS:])),
            screened(client, rest[:_FEW_CONTROLS], false, conditions),
            screened(client, rest[:0], false, conditions),
        ]
        shares.append([np.mean([bool(result["called"]) for result in results]) for results in designs])
    yield from (folder.name, str(replicates), *(f"{share:.1%}" for share in np.mean(shares, axis=0)))


def main() -> None:
    parser = arguments(__doc__)
    parser.add_argument("folders", type=Path, nargs="+")
    parser.add_argument("--part", choices=("targets", "false-hits"))
    asked = parser.parse_args()
    warnings.simplefilter("ignore", ReplyWarning)
    with tempfile.TemporaryDirectory() as store, Server(store) as server, Client(server.url) as client:
        if asked.part != "false-hits":
            header = ("data", "conditions", "many controls", "and `down`", "no controls", "a model and 8 controls")
            print_table(header, (list(targets(client, folder)) for folder in asked.folders))
        if asked.part != "targets":
            header = ("data", "replicates", "many controls", "a model and 3 controls", "3 controls", "no controls")
            rows = (
                list(false_hits(client, folder, replicates)) for folder in asked.folders for replicates in (1, 2, 3)
            )
            print_table(header, rows)


if __name__ == "__main__":
    main()
