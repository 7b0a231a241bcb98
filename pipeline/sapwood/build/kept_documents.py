"""A study's YAML files, kept as JSON, which is read several times as fast."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import partial
from typing import Any

from sapwood.build.cache import Cache
from sapwood.errors import Place
from sapwood.spec.document import Text, recalling


@contextmanager
def keeping_documents(cache: Cache) -> Iterator[None]:
    """Within, a file whose text is unchanged is not parsed again."""

    def recall(text: str, file: str, parse: Callable[[], Any]) -> Any:
        return cache.recall(f"document {file}", text, parse, _to_json, partial(_from_json, file))

    token = recalling.set(recall)
    try:
        yield
    finally:
        recalling.reset(token)


def _to_json(value: Any) -> Any:
    if isinstance(value, dict):
        return {"entries": [[_to_json(key), _to_json(inner)] for key, inner in value.items()]}
    if isinstance(value, list):
        return {"items": list(map(_to_json, value))}
    return None if value is None else [value, value.place.line]


def _from_json(file: str, kept: Any) -> Any:
    if isinstance(kept, list):
        return Text(kept[0], Place(file, kept[1]))
    if kept is None:
        return None
    if "items" in kept:
        return [_from_json(file, item) for item in kept["items"]]
    return {_from_json(file, key): _from_json(file, inner) for key, inner in kept["entries"]}
