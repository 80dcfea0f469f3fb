"""The shapes of the replies. Large ones are built as plain dicts, and a test holds them to these."""

import re
from collections.abc import Callable, Mapping
from datetime import datetime
from typing import Any, Generic, Literal, Self, TypeVar

import orjson
from fastapi import Request, Response
from pydantic import BaseModel, ConfigDict, Field
from sqlalchemy import Row

from unripple.core.detection.methods import Method
from unripple.core.theory import Theory
from unripple.store.database import Page
from unripple.store.jobs import Kind, State
from unripple.store.model_file import TrainedWith

Item = TypeVar("Item")


def json_response(content: Any) -> Response:
    """Arrays are written directly, and NaN becomes null."""
    return Response(orjson.dumps(content, option=orjson.OPT_SERIALIZE_NUMPY), media_type="application/json")


def file_response(content: bytes, media_type: str, file_name: str) -> Response:
    """`file_name` goes into a header, so it must never hold users' text."""
    return Response(content, 200, {"Content-Disposition": f'attachment; filename="{file_name}"'}, media_type)


def prefers(request: Request, media_type: str) -> bool:
    """Does the Accept header rank `media_type` above JSON?"""
    qualities = {}
    for choice in request.headers.get("accept", "").lower().split(","):
        name, _, parameters = choice.partition(";")
        stated = re.search(r"q=(\d(?:\.\d*)?)", parameters)
        qualities[name.strip()] = float(stated[1]) if stated else 1.0
    return qualities.get(media_type, 0) > qualities.get("application/json", 0)


def binary_content(*media_types: str) -> Mapping[str, Any]:
    return {media_type: {"schema": {"type": "string", "format": "binary"}} for media_type in media_types}


class Problem(BaseModel):
    """RFC 9457. Some problems add members that help a program to mend the request."""

    model_config = ConfigDict(extra="allow")
    type: str
    title: str
    status: int
    detail: str = Field(description="The cause, the place and the remedy.")


class Listing(BaseModel, Generic[Item]):
    items: list[Item] = Field(description="Newest first.")
    next: str | None = Field(description="The `cursor` of the next page.")

    @classmethod
    def of(cls, page: Page, describe: Callable[[Row[Any]], Item]) -> Self:
        return cls(items=list(map(describe, page.rows)), next=None if page.next is None else str(page.next))


class Understood(BaseModel):
    """How a table was read."""

    format: str
    n_samples: int
    n_units: int
    units_in: Literal["columns", "rows"]
    orientation_reason: str
    first_units: list[str]
    first_samples: list[str]
    left_out: list[str] = Field(description="The first 50 at most.")


class Preview(BaseModel):
    input: Understood
    first_values: list[list[float | None]] = Field(description="Rows for the first samples, as in the file.")
    samples: list[str] | None = Field(description="Every sample's name, in the order that `groups` follows.")
    warnings: list[str]


class Study(BaseModel):
    snr: list[float]
    misses: dict[str, list[float]] = Field(description="By method: the share of top picks that miss, at each SNR.")
    standard_errors: dict[str, list[float]]


class Job(BaseModel):
    id: str
    kind: Kind
    state: State
    progress: float
    model_id: str | None
    error: str | None
    n_samples: int
    n_units: int
    warnings: list[str]
    name: str | None
    options: dict[str, Any]
    input: Understood | None = Field(description="For a fit.")
    result: Study | None = Field(description="For a study that has succeeded.")
    attempts: int
    created_at: datetime
    started_at: datetime | None
    finished_at: datetime | None


class Model(BaseModel):
    id: str
    name: str | None
    n_samples: int
    n_units: int
    n_edges: int
    options: TrainedWith
    warnings: list[str]
    format_version: int
    created_at: datetime


class Neighbour(BaseModel):
    unit: str
    weight: float
    contribution: float = Field(description="What this neighbour's deviation adds to `predicted`.")


class Target(BaseModel):
    rank: int
    unit: str
    phi: float = Field(description="`observed` minus `predicted`.")
    score: float
    p_value: float = Field(description="Not adjusted for the number of units.")
    z_score: float
    observed: float
    predicted: float = Field(description="What the unit's neighbours predict.")
    neighbours: list[Neighbour]


class Result(BaseModel):
    sample: str = Field(description="The sample's name, or the group's label.")
    samples: list[str] | None = Field(None, description="A group's members.")
    p_value: float = Field(description="For the sample as a whole.")
    called: list[str] = Field(description="The units judged to be hit directly, at level `alpha`.")
    targets: list[Target]
    phi: list[float | None] | None = Field(None, description="In the order of `units`; null where missing.")
    z_scores: list[float | None] | None = Field(None, description="Every unit before filtering.")
    residual_scores: list[float | None] | None = Field(None, description="Every unit after filtering.")


class Detection(BaseModel):
    model_id: str
    method: Method
    alpha: float
    units: list[str]
    input: Understood
    warnings: list[str]
    results: list[Result]


class Edge(BaseModel):
    source: str
    target: str
    weight: float = Field(description="B[target, source], in the user's units.")


class Network(BaseModel):
    units: list[str]
    edges: list[Edge]


class Simulation(Network):
    train: list[list[float]]
    test: list[list[float]]
    targets: list[list[str]]
    parameters: dict[str, Any] = Field(description="Posting these gives the same reply.")
    theory: Theory | None = Field(description="The paper's conditions; null for the causal mechanism.")


class UnitQuality(BaseModel):
    unit: str
    r2: float | None = Field(description="Out of fold; null for a unit that does not vary.")
    degree: int
    penalty: float


class Diagnostics(BaseModel):
    model_id: str
    n_samples: int
    n_units: int
    median_r2: float
    mean_degree: float
    max_degree: int
    explains_little: bool
    warnings: list[str]
    theory: Theory
    units: list[UnitQuality]


class Health(BaseModel):
    status: Literal["ok"] = "ok"
    version: str
