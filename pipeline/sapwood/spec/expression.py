"""SQL in mappings: expressions, orders and relations, each with its line."""

import re
from collections.abc import Iterator

from pydantic import BaseModel

from sapwood.errors import MappingError
from sapwood.spec.document import Text
from sapwood.sql import quote
from sapwood.sqltree.references import THIS, References, references_in

# An expression and its direction.
Term = tuple[str, str]
_NAME = re.compile(r"[\w.-]+")


class Sql(Text):
    """One SQL expression."""

    @property
    def enclosed(self) -> str:
        """Safe to embed, even if it ends in a comment."""
        return f"({self}\n)" if "--" in self else f"({self})"

    def references(self) -> References:
        return _references_at(f"SELECT {self.enclosed}", self)

    def tables(self) -> list[str]:
        return self.references().tables if re.search(r"\bfrom\b", self, re.IGNORECASE) else []


class Ordering(Text):
    """An expression, optionally followed by `desc` and by `nulls first` or `nulls last`."""

    def parts(self) -> tuple[Sql, bool, str | None]:
        """The expression, whether it descends, and where nulls go if that is stated."""
        found = re.fullmatch(r"(.*?)(?:\s+(asc|desc))?(?:\s+nulls\s+(first|last))?\s*", self, re.I | re.S)
        assert found
        return Sql(found[1], self.place), (found[2] or "").lower() == "desc", found[3] and found[3].lower()

    def term(self, backwards: bool = False) -> Term:
        """For ORDER BY. Unless told otherwise a null comes last either way, so it is never preferred."""
        expression, descending, nulls = self.parts()
        nulls_first = nulls is not None and (nulls == "first") != backwards
        direction = "DESC" if descending != backwards else "ASC"
        return expression.enclosed, f"{direction} NULLS {'FIRST' if nulls_first else 'LAST'}"

    def tables(self) -> list[str]:
        return self.parts()[0].tables()


class Relation(Text):
    """A dataset's name, such as `sdtm.ae`, or a query."""

    @property
    def is_query(self) -> bool:
        return _NAME.fullmatch(self) is None

    @property
    def enclosed(self) -> str:
        """For FROM."""
        return f"({self.rstrip().rstrip(';')}\n)" if self.is_query else ".".join(map(quote, self.split(".")))

    def read_by(self, *expressions: Sql | None) -> str:
        """For FROM. It is named `this` only if they ask, because an alias would hide its own name."""
        paths = [path for sql in expressions if sql for path in sql.references().every_column]
        named = any(path[1:] and path[0].lower() == THIS for path in paths)
        return f"{self.enclosed} AS {THIS}" if named else self.enclosed

    def references(self) -> References:
        return _references_at(f"SELECT * FROM {self.enclosed}", self)

    def tables(self) -> list[str]:
        return self.references().tables if self.is_query else [self.lower()]


def expression_of(piece: Sql | Ordering) -> Sql:
    """Without an order's direction."""
    return piece.parts()[0] if isinstance(piece, Ordering) else piece


def parts_of(value: object) -> list[object]:
    """The texts and models in a value, and in all its models, lists and mappings, keys included."""
    found: list[object] = []
    waiting = [value]
    while waiting:
        part = waiting.pop()
        if isinstance(part, str):
            found.append(part)
        elif isinstance(part, list):
            waiting += reversed(part)
        elif isinstance(part, dict):
            waiting += reversed([*part, *part.values()])
        elif part is not None and isinstance(part, BaseModel):
            found.append(part)
            waiting += reversed(vars(part).values())
    return found


def tables_in(value: object) -> Iterator[Text]:
    """Every dataset or table that the SQL anywhere in a model reads, each at the line that names it."""
    for part in parts_of(value):
        if isinstance(part, Sql | Ordering | Relation):
            yield from (Text(name, part.place) for name in part.tables())


def _references_at(query: str, written: Text) -> References:
    try:
        return references_in(query)
    except SyntaxError as error:
        message = f"`{written.strip()}` is not valid SQL: {error}{'' if str(error)[-1] in '.?' else '.'}"
        if written.count("(") != written.count(")"):
            message += " Inside [ ] or { }, SQL that holds a comma needs quotes."
        raise MappingError(written.place, message) from None
