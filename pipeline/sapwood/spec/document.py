"""YAML files as plain data in which every scalar is text that remembers its line."""

from collections.abc import Callable
from contextvars import ContextVar
from functools import lru_cache, partial
from pathlib import Path
from typing import Any, Self

from pydantic import GetCoreSchemaHandler
from pydantic_core import CoreSchema, PydanticCustomError, core_schema
from ruamel.yaml import YAML
from ruamel.yaml.error import MarkedYAMLError, YAMLError
from ruamel.yaml.nodes import MappingNode, Node, SequenceNode

from sapwood.errors import MappingError, Place

# Given a file's text, its name and what parses it, this may know the result from an earlier run.
recalling: ContextVar[Callable[[str, str, Callable[[], Any]], Any] | None] = ContextVar(
    "recalling", default=None
)


class Text(str):
    """A scalar exactly as written, so that `NO`, `007` and `4.10` stay what they look like."""

    place: Place | None
    # For SQL that a named rule wrote: what it does, for lineage and define.xml.
    words: str | None = None

    def __new__(cls, text: str, place: Place | None = None) -> Self:
        self = super().__new__(cls, text)
        self.place = place
        return self

    def in_words(self, words: str | None) -> Self:
        described = type(self)(self, self.place)
        described.words = words
        return described

    @classmethod
    def __get_pydantic_core_schema__(cls, _source: Any, _handler: GetCoreSchemaHandler) -> CoreSchema:
        return core_schema.no_info_plain_validator_function(
            cls._accept,
            json_schema_input_schema=core_schema.str_schema(),
            serialization=core_schema.plain_serializer_function_ser_schema(str),
        )

    @classmethod
    def _accept(cls, value: object) -> Self:
        if not isinstance(value, str):
            raise PydanticCustomError("text_type", "should be text; put it in quotes if it holds : { or [")
        accepted = cls(value, getattr(value, "place", None))
        accepted.words = getattr(value, "words", None)
        return accepted


def shown_path(path: Path) -> str:
    """A path as a message gives it: from the working folder, where it lies below that."""
    absolute = path.absolute()
    return str(absolute.relative_to(Path.cwd()) if absolute.is_relative_to(Path.cwd()) else path)


def read_text(path: Path) -> str:
    """A mapping file's text, with or without a byte-order mark."""
    data = path.read_bytes()
    try:
        return data.decode("utf-16" if data[:2] in (b"\xff\xfe", b"\xfe\xff") else "utf-8-sig")
    except UnicodeDecodeError as error:
        line = data[: error.start].count(b"\n") + 1
        raise MappingError(Place(shown_path(path), line), "This is not UTF-8. Save it as UTF-8.") from None


def read_document(path: Path, shown_as: str | None = None) -> dict[Text, Any]:
    """The keys and values of a YAML file. Its inner parts are shared between callers, who must not change them."""
    return dict(_document(read_text(path), shown_as or shown_path(path)))


@lru_cache(maxsize=512)
def _document(text: str, file: str) -> dict[Text, Any]:
    recall = recalling.get()
    return recall(text, file, partial(_parsed, text, file)) if recall else _parsed(text, file)


def _parsed(text: str, file: str) -> dict[Text, Any]:
    try:
        root = YAML(typ="safe", pure=True).compose(text)
    except MarkedYAMLError as error:
        mark = error.problem_mark or error.context_mark
        raise MappingError(
            Place(file, mark.line + 1 if mark else None),
            f"This is not valid YAML: {error.problem}. Check the indentation, and put a value in quotes "
            "if it holds ': ' or ' #', or starts with a quote or a symbol.",
        ) from None
    except YAMLError as error:
        raise MappingError(Place(file), f"This is not valid YAML: {error}") from None
    if root is None:
        return {}
    if not isinstance(root, MappingNode):
        raise MappingError(Place(file, 1), "A mapping file holds `key: value` lines.")
    document: dict[Text, Any] = _convert(root, file, ())
    return document


def _convert(node: Node, file: str, enclosing: tuple[Node, ...]) -> Any:
    place = Place(file, node.start_mark.line + 1)
    if node in enclosing:
        raise MappingError(place, "An alias is used inside its own anchor. Write the value out.")
    inside = (*enclosing, node)
    if isinstance(node, SequenceNode):
        return [_convert(item, file, inside) for item in node.value]
    if not isinstance(node, MappingNode):
        return None if node.tag == "tag:yaml.org,2002:null" else Text(node.value, place)
    merged: dict[Text, Any] = {}
    entries: dict[Text, Any] = {}
    for key_node, value_node in node.value:
        key_place = Place(file, key_node.start_mark.line + 1)
        if not isinstance(key_node.value, str):
            raise MappingError(key_place, "A key must be a plain name.")
        key, value = Text(key_node.value, key_place), _convert(value_node, file, inside)
        if key == "<<" and isinstance(value, dict):
            merged.update(value)
        elif key in entries:
            first = next(earlier for earlier in entries if earlier == key)
            raise MappingError(key_place, f"{key} is given twice, first at {first.place}. Remove one.")
        else:
            entries[key] = value
    return merged | entries
