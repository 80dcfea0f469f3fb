"""The client's options and replies. /docs on a server describes each field."""

from collections.abc import Callable, Iterable, Sequence
from typing import TYPE_CHECKING, Any, Literal, TypedDict

from unripple.errors import InputError

if TYPE_CHECKING:
    import pandas as pd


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
    groups: Iterable[str | int] | None


class TrainOptions(TableOptions, total=False):
    name: str | None
    folds: int | None
    seed: int | None
    penalty: float | None
    transform: Literal["none", "log1p"] | None


class DetectOptions(TableOptions, total=False):
    method: Literal["direct", "zscore", "phi", "residual", "combined"] | None
    top_k: int | None
    alpha: float | None
    include_phi: bool | None
    include_scores: bool | None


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


class EvaluateOptions(SystemOptions, total=False):
    snr: Sequence[float] | None
    replicates: int | None


Reply = dict[str, Any]
Progress = Callable[[float], object]

_TARGET_COLUMNS = ("rank", "unit", "phi", "score", "p_value", "z_score", "observed", "predicted")


class Detection(dict[str, Any]):
    """The reply of /detect."""

    def to_frame(self) -> "pd.DataFrame":
        """The rankings, with a row for each sample and rank. A sample with no values has one, with no rank."""
        import pandas as pd

        rows = [
            {"sample": result["sample"], "called": target["unit"] in result["called"]}
            | {"sample_p_value": result["p_value"], **target}
            for result in self["results"]
            for target in result["targets"] or [{"unit": None}]
        ]
        return pd.DataFrame(rows, columns=["sample", *_TARGET_COLUMNS, "called", "sample_p_value"])

    def phi_frame(self) -> "pd.DataFrame":
        """φ̂ as samples × units. It needs `include_phi`, which is the default."""
        import pandas as pd

        if "phi" not in self["results"][0]:
            raise InputError("This detection has no φ̂. Detect again without include_phi=False.")
        samples = pd.Index([result["sample"] for result in self["results"]], name="sample")
        return pd.DataFrame([result["phi"] for result in self["results"]], samples, self["units"], dtype=float)
