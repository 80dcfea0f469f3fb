"""Looks names up among a model's units."""

import unicodedata
from collections import Counter
from collections.abc import Iterable, Sequence

# Between the parts of a name that comes from several header rows.
LEVEL_SEPARATOR = "|"


def fold(name: str) -> str:
    """What is left of a name without its case, its surrounding spaces and the way its accents are coded."""
    return unicodedata.normalize("NFKC", name).strip().casefold()


class UnitIndex:
    """A model's unit names, indexed once. `named` is false where training made them up as u1, u2, …"""

    def __init__(self, units: Sequence[str], named: bool) -> None:
        self.units = list(units)
        self.named = named
        self.exact = {unit: position for position, unit in enumerate(self.units)}
        folded = [fold(unit) for unit in self.units]
        uses = Counter(folded)
        self._loose = {key: position for position, key in enumerate(folded) if uses[key] == 1}
        heads = [key.partition(LEVEL_SEPARATOR)[0] for key in folded]
        uses = Counter(heads)
        self._heads = {head: position for position, head in enumerate(heads) if uses[head] == 1}

    def __len__(self) -> int:
        return len(self.units)

    def __contains__(self, name: str) -> bool:
        return self.find(name) is not None

    def find(self, name: str) -> int | None:
        """The position of the unit with this name or, failing that, of the only one that folds like it.

        One side may have a second header row that the other lacks, as with 'FIC101|m3/h' and 'FIC101'.
        """
        if name in self.exact:
            return self.exact[name]
        key = fold(name)
        head, joined, _ = key.partition(LEVEL_SEPARATOR)
        return self._loose.get(key, self._loose.get(head) if joined else self._heads.get(key))

    def count_known(self, names: Iterable[str]) -> int:
        """How many different units these names stand for."""
        return len({self.find(name) for name in names} - {None})
