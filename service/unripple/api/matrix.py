"""The matrix in a request, whichever of the three ways it came."""

from dataclasses import dataclass
from typing import Any, Generic, TypeVar

from unripple.api.options.tables import TableOptions
from unripple.api.payload import Received, validated
from unripple.api.side_tables import with_side_tables_read
from unripple.errors import InputError
from unripple.tables import ReadLimits, Table, UnitIndex, read_table, table_from_json

OptionsType = TypeVar("OptionsType", bound=TableOptions)

FIRST_SHOWN = 5
_LEFT_OUT_SHOWN = 50
_NAME_LENGTH_SHOWN = 200


@dataclass(frozen=True)
class SentMatrix(Generic[OptionsType]):
    options: OptionsType
    file: bytes | None
    fields: dict[str, Any]
    limits: ReadLimits
    design: Any = None  # a sample sheet: a file's bytes, or parsed JSON

    def read(self, model: UnitIndex | None = None) -> Table:
        options = self.options.for_reader()
        if self.file is not None:
            return read_table(self.file, options, self.limits, model, trusted=False)
        data, units, samples = (self.fields[name] for name in ("data", "units", "samples"))
        return table_from_json(data, units, samples, options, self.limits, model)


def sent_matrix(received: Received, kind: type[OptionsType]) -> SentMatrix[OptionsType]:
    file, fields = received.unpack()
    fields = with_side_tables_read(fields, received.context)
    design = fields.pop("design", None) if "design" in kind.model_fields else None
    in_json = {} if file is not None else {name: fields.pop(name, None) for name in ("data", "units", "samples")}
    if file is None and in_json["data"] is None:
        raise InputError(
            'The request holds no matrix. Send JSON such as {"data": [[1, 2], [3, 4]]}, upload a file '
            "(curl -F file=@table.csv), or send the file as the body (curl --data-binary @table.csv)."
        )
    return SentMatrix(validated(kind, fields), file, in_json, received.context.read_limits, design)


def understood(table: Table) -> dict[str, Any]:
    def first(names: list[str] | None, count: int = FIRST_SHOWN) -> list[str]:
        return [name[:_NAME_LENGTH_SHOWN] for name in (names or [])[:count]]

    return {
        "format": table.format,
        "n_samples": table.values.shape[0],
        "n_units": table.values.shape[1],
        "units_in": table.units_in,
        "orientation_reason": table.orientation_reason,
        "first_units": first(table.units),
        "first_samples": first(table.samples),
        "left_out": first(table.left_out, _LEFT_OUT_SHOWN),
    }
