"""What a user should know about how a record was judged."""

from collections.abc import Sequence

import numpy as np

from unripple.analysis.caveats import about
from unripple.core.arrays import Floats
from unripple.core.series.learning import Learnt
from unripple.core.series.normal import FIRST_ROWS, Normal

# A model of another day often puts units a few sd off. This many is no longer such a difference.
_FAR_FROM_MODEL = 10
_FEW_NORMAL_ROWS = 50


def level_warnings(rows: Floats, normal: Normal, units: Sequence[str]) -> list[str]:
    """Levels come from the first rows, so a fault that is already there would pass for normal."""
    nearest = np.fmin.reduce(np.abs(rows[:FIRST_ROWS]), axis=0)
    return about(
        units,
        (nearest > _FAR_FROM_MODEL) & ~normal.habits.constant,
        "far from the model's normal in the first rows",
        "That level is taken as normal here. If the trouble began earlier, start from earlier rows, or use detect.",
    )


def normal_warnings(learnt: Learnt, n_rows: int, units: Sequence[str]) -> list[str]:
    unknown = np.logical_and.reduce(np.isnan(learnt.model.training), axis=1)
    warnings = about(units, unknown, "with hardly any values in normal times", "Such a unit is not judged.")
    if len(learnt.rows) < _FEW_NORMAL_ROWS:
        warnings.append(
            f"What is normal was learnt from only {len(learnt.rows)} of the {n_rows:,} rows, so only large moves are "
            "found, and causes are ranked mostly by their size. Export a longer stretch, or give a `model`."
        )
    return warnings
