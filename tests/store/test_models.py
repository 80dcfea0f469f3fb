from concurrent.futures import ThreadPoolExecutor, wait
from pathlib import Path

import pytest

from tests.store.support import MODEL, at_once, files
from tests.support.archives import ARCHIVE
from unripple.errors import DamagedError, NotFoundError


def test_name_stands_for_its_newest_model(store):
    older, newer = store.models.add(MODEL), store.models.add(MODEL)
    assert store.models.resolve("sample") == newer
    store.models.delete("sample")
    assert store.models.resolve("sample") == older
    assert files(store) == [f"{older}.zip"]


def test_racing_deletions_succeed_once(store):
    model_id = store.models.add(MODEL)
    outcomes = at_once(*[lambda: store.models.delete(model_id)] * 4)
    assert sorted(type(outcome).__name__ for outcome in outcomes) == ["NoneType", *["NotFoundError"] * 3]


def test_model_in_mid_deletion_is_not_called_damaged(store, monkeypatch):
    model_id, unlink, readers = store.models.add(MODEL), Path.unlink, []

    def unlink_then_read(path, **options):
        unlink(path, **options)
        readers.append(pool.submit(store.models.load, model_id))
        wait(readers, timeout=0.2)  # Only a reader that ignores the deletion can finish before it commits.

    with ThreadPoolExecutor() as pool, monkeypatch.context() as patch:
        patch.setattr(Path, "unlink", unlink_then_read)
        store.models.delete(model_id)
    assert isinstance(readers[0].exception(), NotFoundError)


@pytest.mark.parametrize("damage", [Path.unlink, lambda path: path.write_bytes(ARCHIVE[:2000])], ids=["lost", "cut"])
def test_damaged_model_is_not_exported_but_can_be_deleted(store, damage):
    model_id = store.models.add(MODEL)
    damage(store.folder.model(model_id))
    with pytest.raises(DamagedError, match=f"Restore models/{model_id}.zip"):
        store.models.archive(model_id)
    store.models.delete(model_id)
    assert store.models.page(None, 9).rows == files(store) == []
