"""Models kept in memory, ready to detect."""

import threading
from collections import OrderedDict

from unripple.analysis.model import LoadedModel
from unripple.errors import NotFoundError
from unripple.store.models import Models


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
