"""What the description of the API says of operations that read their own query or send files."""

from collections.abc import Callable
from typing import Any, TypeVar

from ninja import Router

from formats.model import Model
from portal.explore.parameters import parameters_of

View = TypeVar("View", bound=Callable[..., Any])

_BYTES = {"application/octet-stream": {"schema": {"type": "string", "format": "binary"}}}


def query_of(model: type[Model]) -> dict[str, Any]:
    """For ``openapi_extra``."""
    schemas = model.model_json_schema()["properties"]
    return {
        "parameters": [
            {"in": "query", "name": p.name, "description": p.help, "schema": schemas[p.name]}
            for p in parameters_of(model)
        ]
    }


def download(
    router: Router, path: str, url_name: str, query: type[Model] | None = None
) -> Callable[[View], View]:
    """Declare a view that sends a file, for GET and HEAD."""
    extra = {"responses": {200: {"description": "The file", "content": _BYTES}}}

    def declare(view: View) -> View:
        stated = extra | (query_of(query) if query else {})
        router.get(path, url_name=url_name, openapi_extra=stated)(view)
        router.api_operation(["HEAD"], path, url_name=url_name, include_in_schema=False)(view)
        return view

    return declare
