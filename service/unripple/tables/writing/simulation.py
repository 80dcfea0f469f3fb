"""A simulation as a zip of files that training and detection accept as they are."""

import io
import zipfile
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

import orjson

from unripple.tables.table import Matrix
from unripple.tables.writing.csv_file import csv_bytes


def simulation_zip(
    units: Sequence[str],
    train: Matrix,
    test: Matrix,
    targets: Sequence[Sequence[str]],
    edges: Iterable[tuple[str, str, float]],
    parameters: Mapping[str, Any],
) -> bytes:
    """`targets` names the perturbed units of each test sample; truth.csv has a row for each of them."""
    truth = ((f"s{number}", unit) for number, hit in enumerate(targets, 1) for unit in hit or [""])
    files = {
        "train.csv": _matrix_csv(units, train, label="train"),
        "test.csv": _matrix_csv(units, test, label="s"),
        "truth.csv": csv_bytes(["sample", "target"], truth),
    }
    return _packed(files, edges, parameters)


def series_zip(
    units: Sequence[str],
    times: Sequence[str],
    record: Matrix,
    truth: Mapping[str, Any],
    edges: Iterable[tuple[str, str, float]],
    parameters: Mapping[str, Any],
) -> bytes:
    rows = ([time, *row.tolist()] for time, row in zip(times, record, strict=True))
    hits = ((truth["onset"], truth["end"], unit) for unit in truth["targets"])
    files = {"record.csv": csv_bytes(["time", *units], rows), "truth.csv": csv_bytes(["onset", "end", "target"], hits)}
    return _packed(files, edges, parameters)


def _packed(tables: dict[str, bytes], edges: Iterable[tuple[str, str, float]], parameters: Mapping[str, Any]) -> bytes:
    files = tables | {
        "edges.csv": csv_bytes(["source", "target", "weight"], edges),
        "parameters.json": orjson.dumps(parameters, option=orjson.OPT_INDENT_2 | orjson.OPT_SERIALIZE_NUMPY),
    }
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w") as archive:
        for name, content in files.items():
            member = zipfile.ZipInfo(name)  # undated, so that one seed gives the same bytes
            member.external_attr = 0o644 << 16
            archive.writestr(member, content, zipfile.ZIP_DEFLATED, compresslevel=1)
    return packed.getvalue()


def _matrix_csv(units: Sequence[str], values: Matrix, label: str) -> bytes:
    rows = ([f"{label}{number}", *row.tolist()] for number, row in enumerate(values, 1))
    return csv_bytes(["sample", *units], rows)
