import gc
import weakref

from tests.store.support import MODEL, at_once
from unripple.api.model_cache import ModelCache


def is_freed(reference):
    gc.collect()
    return reference() is None


def test_burst_of_requests_loads_a_model_once(store):
    cache, model_id = ModelCache(store.models, 2**30), store.models.add(MODEL)
    assert set(at_once(*[lambda: cache.get("sample")] * 4)) == {cache.get(model_id)}


def test_model_deleted_elsewhere_leaves_memory(store, open_store):
    cache, model_id = ModelCache(store.models, 2**30), store.models.add(MODEL)
    loaded = weakref.ref(cache.get(model_id))
    cache.forget_deleted()
    assert not is_freed(loaded)
    open_store().models.delete(model_id)
    cache.forget_deleted()
    assert is_freed(loaded)


def test_least_recently_used_model_makes_room(store):
    first, second, third = (store.models.add(MODEL) for _ in range(3))
    cache = ModelCache(store.models, 2 * ModelCache(store.models, 0).get(first).n_bytes)
    loaded = {model_id: weakref.ref(cache.get(model_id)) for model_id in (first, second, first, third)}
    assert [model_id for model_id in loaded if is_freed(loaded[model_id])] == [second]
