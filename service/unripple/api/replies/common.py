"""Shapes that several routes share."""

from collections.abc import Callable
from typing import Any, Generic, Literal, Self, TypeVar

from pydantic import BaseModel, ConfigDict, Field
from sqlalchemy import Row

from unripple.store.database import Page

Item = TypeVar("Item")


class Problem(BaseModel):
    """RFC 9457. Some problems add members that help a program to mend the request."""

    model_config = ConfigDict(extra="allow")
    type: str
    title: str
    status: int
    detail: str = Field(description="The cause, the place and the remedy.")


class Listing(BaseModel, Generic[Item]):
    items: list[Item] = Field(description="Newest first.")
    next: str | None = Field(description="The `cursor` of the next page.")

    @classmethod
    def of(cls, page: Page, describe: Callable[[Row[Any]], Item]) -> Self:
        return cls(items=list(map(describe, page.rows)), next=None if page.next is None else str(page.next))


class Health(BaseModel):
    status: Literal["ok"] = "ok"
    version: str
