"""What a job is given, and what an analysis gives back."""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any

from unripple.analysis.model import LoadedModel
from unripple.core.arrays import Floats
from unripple.core.parallel import BlockRunner
from unripple.store.model_file import StoredModel
from unripple.store.uploads import Upload

Report = Callable[[float], None]


@dataclass(frozen=True)
class Assignment:
    upload: Upload  # already on the units and scale of `model`, if there is one
    options: dict[str, Any]
    name: str | None = None
    warnings: list[str] = field(default_factory=list)  # those given when the table was read
    model: LoadedModel | None = None
    runner: BlockRunner | None = None
    report: Report = lambda progress: None


@dataclass(frozen=True)
class Answer:
    findings: list[dict[str, Any]]  # incidents or conditions, as the reply lists them
    moves: Floats  # findings × the upload's units, in sd: what precedents are compared by
    warnings: list[str]  # beyond the assignment's
    charts: dict[str, Any]
    learnt: StoredModel | None = None  # a model to keep
    about: dict[str, Any] = field(default_factory=dict)  # further fields of the result
