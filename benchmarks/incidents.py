"""How well /investigate and /watch do, on simulated records and on real ones whose onset and cause are known.

    python -m benchmarks.incidents [FOLDER ...]

A folder holds truth.csv (incident, onset, target) and a NAME.csv.gz for each incident. It may hold normal.csv.gz for a
model, quiet.csv.gz with no fault, and graph.csv with symptom.csv (incident, symptom).
"""

import tempfile
import warnings
from collections import defaultdict
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from benchmarks.common import arguments, print_table
from tests.support.processes import Server
from unripple import Client, ReplyWarning
from unripple.analysis.knowledge.components import suggested_template

_ROWS_OFF = 10
_LEAST_ROWS_BEFORE = 25
_ROWS_A_DAY = 1440
_DAMAGED_GRAPHS = 5
_SERIES = {
    "the default": {},
    "no lag": {"lag": 0},
    "SNR 4": {"snr": 4},
    "two targets": {"n_targets": 2},
    "causal": {"mechanism": "causal"},
    "cycle and drift of 5 sd": {"cycle": 5, "drift": 5, "duration": 100},
}
_QUIET = {
    "the default": {},
    "independent rows": {"memory": 0, "drift": 0, "cycle": 0},
    "memory 0.9": {"memory": 0.9},
    "cycle of 5 sd, drift of 10": {"cycle": 5, "drift": 10},
    "80 rows": {"n": 80},
    "log-normal": {},
}

Tally = defaultdict[str, list[float]]


def found(client: Client, data: Any, **options: Any) -> list[dict[str, Any]]:
    return list(client.investigate(data, **options)["result"]["incidents"])


def among_first(incident: dict[str, Any], causes: set[str], count: int) -> bool:
    return any(target["unit"] in causes for target in incident["targets"][:count])


def damaged(graph: pd.DataFrame, seed: int) -> list[list[str]]:
    """A fifth of the edges missing, and a tenth as many wrong ones added."""
    rng, nodes = np.random.default_rng(seed), np.unique(graph.to_numpy())
    wrong = [rng.choice(nodes, 2, replace=False).tolist() for _ in range(len(graph) // 10)]
    return [*graph.sample(frac=0.8, random_state=seed).to_numpy().tolist(), *wrong]


def with_knowledge(client: Client, path: Path, causes: set[str], template: str, tally: Tally, **options: Any) -> None:
    options |= {"components": template}
    first = found(client, path, **options)[0]["components"][0]["component"]
    tally["right component first"].append(any(cause.startswith(first) for cause in causes))
    if not (graph := path.with_name("graph.csv")).exists():
        return
    options["symptom"] = pd.read_csv(path.with_name("symptom.csv"), index_col=0).symptom[path.name.split(".")[0]]
    graphs = [("symptom", None), ("symptom and graph", graph)]
    graphs += [("symptom and damaged graph", damaged(pd.read_csv(graph), seed)) for seed in range(_DAMAGED_GRAPHS)]
    for label, edges in graphs:
        incident = found(client, path, depends_on=edges, **options)[0]
        for count in (1, 3):
            tally[f"top-{count}, {label}"].append(among_first(incident, causes, count))


def watching(client: Client, record: pd.DataFrame, onset: int, model: str | None, tally: Tally) -> None:
    """Without a model, the first half of the rows before the onset gives one."""
    start = 0 if model else onset // 2
    model = model or client.train(record[:start])["model_id"]
    body = {"model": model, "units": list(record), "data": record[start:].to_numpy().tolist()}
    events = client._session.json("POST", "/watch", json=body)["events"]
    delays = np.array([start + int(event["at"]) - 1 - onset for event in events if event["event"] == "began"])
    tally["watch: alarm within 10 rows"].append(bool(((delays >= -2) & (delays <= _ROWS_OFF)).any()))
    tally["watch: alarm during the incident"].append(bool((delays >= -2).any()))
    tally["watch: earlier alarms in 1,440 rows"] += [(delays < -2).sum() * _ROWS_A_DAY / (onset - start)] * (
        onset - start
    )


def real(client: Client, folder: Path) -> dict[str, float]:
    normal, tally = folder / "normal.csv.gz", Tally(list)
    model = client.train(normal)["model_id"] if normal.exists() else None
    jobs = []
    for name, truth in pd.read_csv(folder / "truth.csv", dtype=str).groupby("incident"):
        path, onset, causes = folder / f"{name}.csv.gz", truth.onset.iloc[0], set(truth.target)
        record = pd.read_csv(path, index_col=0, dtype={"time": str})
        job = client.investigate(path, model=model, onset=onset)
        [incident] = job["result"]["incidents"]
        jobs.append((path, onset, client.add_precedent(folder.name, job["id"], min(causes))))
        for count in (1, 3, 10):
            tally[f"top-{count}"].append(among_first(incident, causes, count))
        tally["precision of calls"] += [unit in causes for unit in incident["called"]]
        tally["recall of calls"].append(bool(causes & set(incident["called"])))
        if template := suggested_template(list(record)):
            with_knowledge(client, path, causes, template, tally, model=model, onset=onset)
        if (row := list(record.index).index(onset)) >= _LEAST_ROWS_BEFORE:
            for label, given in {"no onset given": model, "the file alone": None}.items():
                strongest = found(client, path, model=given)[:1]
                rows = [list(record.index).index(incident["onset"]) for incident in strongest]
                tally[f"{label}: onset within 10 rows"].append(any(abs(at - row) <= _ROWS_OFF for at in rows))
                tally[f"{label}: top-1"].append(any(among_first(incident, causes, 1) for incident in strongest))
            watching(client, record, row, model, tally)
    for path, onset, own in jobs if model else ():
        similar = found(client, path, model=model, onset=onset, precedents=folder.name)[0]["similar"]
        nearest = next(entry for entry in similar if entry["id"] != own["id"])
        tally["nearest other precedent has the same cause"].append(nearest["cause"] == own["cause"])
    if (quiet := folder / "quiet.csv.gz").exists():
        tally["incidents in the quiet record"].append(len(found(client, quiet, model=model)))
        events = client._session.json("POST", "/watch", params={"model": model}, content=quiet.read_bytes())["events"]
        tally["watch: alarms in the quiet record"].append(sum(event["event"] == "began" for event in events))
    return {name: float(np.mean(values)) for name, values in tally.items()}


def simulated(client: Client, draws: int) -> Iterator[tuple[str, ...]]:
    for label, options in _SERIES.items():
        right = []
        for seed in range(1000, 1000 + draws):
            drawn = client.simulate(series=True, p=30, seed=seed, **options)
            causes, near = set(drawn["targets"]), drawn["times"][398:403]
            right += [
                (incident["onset"] in near, among_first(incident, causes, 1), set(incident["called"]) == causes)
                for incident in found(client, drawn["record"], samples=drawn["times"])[:1]
            ]
        yield label, *(f"{count / draws:.2f}" for count in np.sum(right, axis=0))


def quiet(client: Client, draws: int) -> Iterator[tuple[str, ...]]:
    for label, options in _QUIET.items():
        alarms = []
        for seed in range(1000, 1000 + draws):
            options = {"series": True, "p": 30, "seed": seed, "n_targets": 0, "n": 600} | options | {"seed": seed}
            record = np.array(client.simulate(**options)["record"])
            record = np.exp(record / record.std(axis=0)) if label == "log-normal" else record
            half = len(record) // 2
            model = client.train(record[:half])["model_id"]
            alarms.append((bool(found(client, record)), bool(found(client, record[half:], model=model))))
        yield label, *(f"{share:.2f}" for share in np.mean(alarms, axis=0))


def main() -> None:
    parser = arguments(__doc__)
    parser.add_argument("folders", type=Path, nargs="*")
    parser.add_argument("--draws", type=int, default=100, help="simulated records of each kind")
    given = parser.parse_args()
    warnings.simplefilter("ignore", ReplyWarning)
    with tempfile.TemporaryDirectory() as store, Server(store) as server, Client(server.url) as client:
        if given.folders:
            table = pd.DataFrame({folder.name: real(client, folder) for folder in given.folders})
            rows = (
                [name, *("" if np.isnan(cell) else f"{cell:.2f}" for cell in row)] for name, row in table.iterrows()
            )
            print_table(("", *table), rows)
        if given.draws:
            print_table(
                ("series", "onset within 2 rows", "top-1", "exactly the targets"), simulated(client, given.draws)
            )
            print_table(
                ("quiet series", "the file alone", "with a model of its first half"), quiet(client, given.draws)
            )


if __name__ == "__main__":
    main()
