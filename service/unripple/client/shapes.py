"""The client's options and replies. /docs on a server describes each field."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import Any, Literal, TypedDict


class TableOptions(TypedDict, total=False):
    units: Iterable[str] | None
    samples: Iterable[str] | None
    units_in: Literal["columns", "rows"] | None
    sheet: str | int | None
    ignore: Sequence[str] | None
    only: Sequence[str] | None
    missing: Sequence[str | float] | None
    decimal: Literal["point", "comma"] | None
    duplicates: Literal["error", "mean"] | None
    rename: Mapping[str, str] | None
    roles: Mapping[str, Literal["time", "key", "counter", "annotation", "summary", "measurement"]] | None
    rates: bool | None
    sum_by: Sequence[str] | None


class StructureOptions(TypedDict, total=False):
    components: Any  # a template, {unit: component}, or a table of two columns
    depends_on: Any  # pairs, a networkx graph, or a table of two columns


class KnowledgeOptions(StructureOptions, total=False):
    direction: Literal["either", "up", "down"] | None
    symptom: str | None


class TrainOptions(TableOptions, StructureOptions, total=False):
    groups: Iterable[str | int] | None
    name: str | None
    folds: int | None
    seed: int | None
    penalty: float | None
    transform: Literal["none", "log1p", "counts"] | None


class DetectOptions(TableOptions, KnowledgeOptions, total=False):
    groups: Iterable[str | int] | None
    method: Literal["direct", "zscore", "phi", "residual", "combined"] | None
    top_k: int | None
    alpha: float | None
    include_phi: bool | None
    include_scores: bool | None


class AnalysisOptions(TableOptions, KnowledgeOptions, total=False):
    model: str | None
    name: str | None
    top_k: int | None
    alpha: float | None
    precedents: str | None
    title: str | None


class InvestigateOptions(AnalysisOptions, total=False):
    onset: Any  # a row's label, or a time
    end: Any
    normal_from: Any
    normal_to: Any
    transform: Literal["none", "log1p"] | None
    dates: Literal["day-first", "month-first"] | None


class ScreenOptions(AnalysisOptions, total=False):
    design: Any  # a file's path or bytes, a data frame, or a list of dicts
    design_sheet: str | int | None
    condition: str | None
    control: str | Sequence[str] | None
    batch: str | None
    transform: Literal["none", "log1p", "counts"] | None


class WatchOptions(TableOptions, KnowledgeOptions, total=False):
    false_alarm_every: int | str | None  # rows, or a time such as "30d"
    top_k: int | None
    dates: Literal["day-first", "month-first"] | None


class SystemOptions(TypedDict, total=False):
    topology: Literal["er", "ba", "geometric"] | None
    p: int | None
    n: int | None
    mean_degree: float | None
    weights: Literal["laplacian", "beta"] | None
    beta: Sequence[float] | None
    coupling: float | None
    q: float | None
    mechanism: Literal["conditional", "causal", "local"] | None
    seed: int | None


class SimulateOptions(SystemOptions, total=False):
    snr: float | None
    n_test: int | None
    n_targets: int | None
    series: bool | None
    onset: int | None
    duration: int | None
    lag: int | None
    memory: float | None
    drift: float | None
    cycle: float | None
    period: int | None


class EvaluateOptions(SystemOptions, total=False):
    snr: Sequence[float] | None
    replicates: int | None


Reply = dict[str, Any]
Progress = Callable[[float], object]
