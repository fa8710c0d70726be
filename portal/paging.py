"""Long lists in pages, alike on the site and in the API."""

from collections.abc import Callable
from typing import Any, Generic, TypeVar

from django.core.paginator import Page, Paginator
from django.http import HttpRequest
from ninja import Field, Schema

T = TypeVar("T")


class PageQuery(Schema):
    page: int = Field(1, ge=1, le=10**9)
    page_size: int = Field(100, ge=1, le=1000)


class Paged(Schema, Generic[T]):
    count: int
    next: str | None = Field(description="The address of the next page, if there is one.")
    items: list[T]


def page_of(
    request: HttpRequest, items: Any, size: int = 25, count: int | None = None
) -> Page[Any]:
    """For ``portal/pager.html``. A `count` that is known saves counting the items."""
    paginator = Paginator(items, size)
    if count is not None:
        vars(paginator)["count"] = count
    return paginator.get_page(request.GET.get("page"))


def paged(
    request: HttpRequest, items: Any, query: PageQuery, shown: Callable[[Any], Any] = lambda x: x
) -> dict[str, Any]:
    """For a `Paged` response. A page past the end is empty."""
    count, end = Paginator(items, 1).count, query.page * query.page_size
    following = request.GET.copy()
    following["page"] = str(query.page + 1)
    return {
        "count": count,
        "next": request.build_absolute_uri(f"?{following.urlencode()}") if end < count else None,
        "items": [shown(item) for item in items[end - query.page_size : end]],
    }
