"""Replies that can become data frames."""

from typing import TYPE_CHECKING, Any

from unripple.errors import InputError

if TYPE_CHECKING:
    import pandas as pd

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
