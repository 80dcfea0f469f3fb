"""The user's knowledge, matched to the units of a table or a model."""

from collections.abc import Mapping
from dataclasses import dataclass, fields, replace
from typing import Any, Literal, Self

from unripple.core.arrays import Floats
from unripple.store.model_file import Description
from unripple.tables import UnitIndex


@dataclass(frozen=True)
class Knowledge:
    direction: Literal["either", "up", "down"] = "either"
    components: str | dict[str, str] | None = None
    depends_on: list[tuple[str, str]] | None = None
    symptom: str | None = None

    @classmethod
    def among(cls, options: Mapping[str, Any], model: Description | None = None) -> Self:
        """Those of `options` that are knowledge. What was kept with the model fills in for what they lack."""
        given = cls(**{field.name: options[field.name] for field in fields(cls) if field.name in options})
        if model is None:
            return given
        kept = {name: getattr(model, name) for name in ("components", "depends_on") if getattr(given, name) is None}
        return replace(given, **kept)


class Guide:
    """Raises InputError for knowledge that fits none of the units, and has `warnings` for a part that does not."""

    def __init__(self, knowledge: Knowledge, index: UnitIndex) -> None:
        self.direction = knowledge.direction
        self.warnings: list[str] = []
        self.reorders = False

    def priorities(self, scores: Floats, z_scores: Floats) -> Floats:
        """What to rank one result's units by, if the guide `reorders`. Both arguments are signed, NaN if missing."""
        return abs(scores)

    def additions(self, scores: Floats, z_scores: Floats, top_k: int) -> dict[str, Any]:
        """The fields that one result gains: `components` and `path`."""
        return {}
