"""Backs a store up while it is in use. A backup is itself a store's folder, with its database in SQLite."""

import secrets
import shutil
import sqlite3
from collections.abc import Iterator
from contextlib import closing, contextmanager
from functools import partial
from pathlib import Path
from typing import NamedTuple

from unripple.errors import InputError, StorageError
from unripple.settings import Settings
from unripple.store import database_location, snapshot
from unripple.store.database import Database
from unripple.store.folder import Folder
from unripple.store.jobs import UNFINISHED

# Each round copies only what is new, so it is far shorter than the one before.
_ROUNDS = 10


class Contents(NamedTuple):
    n_models: int
    n_jobs: int
    models_without_file: list[str]


def back_up(settings: Settings, destination: Path) -> Contents:
    """The store is left as it is, even if an older release wrote it. The destination appears whole, or not at all."""
    with file_errors(), closing(Database(database_location(settings), version=None)) as database:
        if not (settings.store / "models").is_dir() or (database.sqlite_file and not database.sqlite_file.exists()):
            raise InputError(
                f"There is no store in {str(settings.store)!r}. Give the service's own --store or UNRIPPLE_STORE, "
                "and its UNRIPPLE_DATABASE_URL if it has one."
            )
        if destination.exists():
            raise InputError(f"{str(destination)!r} already exists. Name a new folder for each backup.")
        store = Folder(settings.store)
        with scratch_folder(destination.absolute().parent, f"{destination.name}.partial") as copy:
            missing = None
            # A model may be deleted, or a job end, between the snapshot and the copy of its file. Then go again.
            for _ in range(_ROUNDS):
                snapshot.save(database, copy.database_file)
                missing_before, missing = missing, copy_files(store, copy)
                if not missing or missing == missing_before:
                    break
            contents = contents_of(copy)
            copy.move_to(destination)
    return contents


def copy_files(source: Folder, copy: Folder) -> set[Path]:
    """Give `copy` just the files that its database needs, and return those that `source` lacks."""
    models, waiting = _ids(copy, "models"), _ids(copy, "jobs", f"state IN {UNFINISHED}")
    needed = {copy.model(each): source.model(each) for each in models}
    needed |= {copy.upload(each): source.upload(each) for each in waiting}
    present = set(copy.files())
    for path in present - needed.keys():
        path.unlink()
    missing = set()
    for path in needed.keys() - present:  # These files never change, so one that was copied before is still right.
        try:
            with needed[path].open("rb") as file, copy.staged("copy", partial(shutil.copyfileobj, file)) as place:
                place(path)
        except FileNotFoundError:
            missing.add(path)
    return missing


def contents_of(folder: Folder) -> Contents:
    models = _ids(folder, "models")
    return Contents(
        len(models), len(_ids(folder, "jobs")), [each for each in models if not folder.model(each).exists()]
    )


def _ids(folder: Folder, table: str, condition: str = "TRUE") -> list[str]:
    with closing(sqlite3.connect(folder.database_file)) as connection:
        return [row[0] for row in connection.execute(f"SELECT id FROM {table} WHERE {condition}")]


@contextmanager
def scratch_folder(parent: Path, name: str) -> Iterator[Folder]:
    root = parent / f"{name}-{secrets.token_hex(4)}"
    root.mkdir(parents=True)
    try:
        yield Folder(root)
    finally:
        shutil.rmtree(root, ignore_errors=True)


@contextmanager
def file_errors() -> Iterator[None]:
    try:
        yield
    except OSError as error:
        raise StorageError(
            f"{str(error.filename)!r} cannot be used ({error.strerror}). Check its permissions, and the free space."
        ) from error
    except sqlite3.Error as error:
        raise StorageError(f"The database could not be copied ({error}). Check it, and the free space.") from error
