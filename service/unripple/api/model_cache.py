"""Models kept in memory, ready to detect."""

import threading
from collections import OrderedDict
from functools import cached_property

import orjson

from unripple.core.detection.detector import Detector
from unripple.core.diagnostics import theory_of
from unripple.core.theory import Theory
from unripple.errors import NotFoundError
from unripple.store.model_file import StoredModel
from unripple.store.models import Models
from unripple.tables import UnitIndex


class LoadedModel:
    def __init__(self, model_id: str, stored: StoredModel) -> None:
        self.id, self.description, self.model = model_id, stored.description, stored.model
        self.units = stored.description.units
        self.index = UnitIndex(self.units, stored.description.named)
        self.units_json = orjson.Fragment(orjson.dumps(self.units))
        self.detector = Detector(stored.model)
        # The two sample matrices and the network are each held in two layouts.
        self.n_bytes = 4 * self.model.training.nbytes + 32 * self.model.coefficients.nnz + 500 * len(self.units)

    @cached_property
    def theory(self) -> Theory:
        return theory_of(self.model, self.detector.baseline)


class ModelCache:
    """A model never changes, so only its existence is checked: every use asks the database first."""

    def __init__(self, models: Models, max_bytes: int) -> None:
        self._models, self._max_bytes = models, max_bytes
        self._loaded: OrderedDict[str, LoadedModel] = OrderedDict()
        self._lock, self._loading = threading.Lock(), threading.Lock()

    def get(self, reference: str) -> LoadedModel:
        model_id = self._models.resolve(reference)
        try:
            return self._recall(model_id) or self._load(model_id)
        except NotFoundError:
            if reference == model_id:
                raise
            return self.get(reference)  # The name's newest model was deleted just now; an older one may remain.

    def forget_deleted(self) -> None:
        with self._lock:
            held = set(self._loaded)
        deleted = held - self._models.existing(held) if held else ()
        with self._lock:
            for model_id in deleted:
                self._loaded.pop(model_id, None)

    def _recall(self, model_id: str) -> LoadedModel | None:
        with self._lock:
            if model_id in self._loaded:
                self._loaded.move_to_end(model_id)
            return self._loaded.get(model_id)

    def _load(self, model_id: str) -> LoadedModel:
        with self._loading:  # A burst of requests for a new model loads it once.
            loaded = self._recall(model_id) or LoadedModel(model_id, self._models.load(model_id))
            with self._lock:
                self._loaded[model_id] = loaded
                while len(self._loaded) > 1 and sum(m.n_bytes for m in self._loaded.values()) > self._max_bytes:
                    self._loaded.popitem(last=False)
        return loaded
