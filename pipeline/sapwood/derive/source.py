"""The rows that a dataset starts from."""

from sapwood.catalog import ROW, VALUE_FAULTS, sql_at
from sapwood.derive.python_steps import python_source
from sapwood.derive.workspace import Workspace
from sapwood.errors import MappingError
from sapwood.spec.model import unknown
from sapwood.spec.parts import Unpivot
from sapwood.sql import column_types, literal, quote, quote_all, reason, scalar, type_of

BLANK_ROWS = "no value in any unpivoted column"


def open_source(space: Workspace) -> dict[str, int]:
    """Set the workspace's source to numbered rows. Returns how many rows were left out, by reason."""
    mapping = space.dataset.mapping
    first = mapping.python.function if mapping.python else mapping.sources[0]
    excluded: dict[str, int] = {}
    try:
        with sql_at(space.connection, first.place):
            stored = space.catalog.numbered(first.lower()) if len(mapping.sources) == 1 else None
            if stored and not mapping.unpivot:
                space.source = stored
            else:
                rows = _stacked(space)
                if mapping.unpivot:
                    rows, excluded[BLANK_ROWS] = _long(space, rows, mapping.unpivot)
                space.source = space.create(f"SELECT row_number() OVER () AS {ROW}, * FROM ({rows})")
            space.source_types = column_types(
                space.connection, f"SELECT * EXCLUDE ({ROW}) FROM {space.source}"
            )
    except VALUE_FAULTS as error:
        raise space.stop(
            None, "derivation", f"its rows cannot be read ({first.place}): {reason(error)}."
        ) from None
    return excluded


def _stacked(space: Workspace) -> str:
    mapping = space.dataset.mapping
    if mapping.python:
        return python_source(space, mapping.python)
    if len(mapping.sources) == 1:
        return f"FROM {mapping.sources[0].enclosed}"
    seen: dict[str, str] = {}
    parts = []
    for number, source in enumerate(mapping.sources, start=1):
        with sql_at(space.connection, source.place):
            types = column_types(space.connection, f"FROM {source.enclosed}")
        for name, sql_type in types.items():
            kind = (type_of(sql_type) or sql_type).replace("integer", "number")
            if seen.setdefault(name.lower(), kind) != kind:
                raise MappingError(
                    source.place, f"{name} is {kind} here and {seen[name.lower()]} above. Give it one type."
                )
        name = f"query {number}" if source.is_query else source.lower()
        parts.append(f"SELECT *, {literal(name)} AS _SOURCE FROM {source.enclosed}")
    return " UNION ALL BY NAME ".join(parts)


def _long(space: Workspace, rows: str, unpivot: Unpivot) -> tuple[str, int]:
    """The long rows, and the number of wide rows that gave none."""
    types = column_types(space.connection, rows)
    for column in unpivot.columns:
        if column not in types:
            raise unknown("column", column, types)
    for made in (unpivot.name, unpivot.value):
        if made.lower() in map(str.lower, types):
            raise MappingError(made.place, f"the source has a column {made} already. Choose another name.")
    mixed = len({types[column] for column in unpivot.columns}) > 1

    def value(column: str) -> str:
        if not mixed:
            return quote(column)
        return (
            f"number_text({quote(column)})"
            if type_of(types[column]) == "number"
            else f"{quote(column)}::VARCHAR"
        )

    keep_blank = f"coalesce({unpivot.keep_blank.enclosed}, false)" if unpivot.keep_blank else "false"
    wide = space.create(rows)
    long = (
        f"SELECT *, unnest([{', '.join(map(literal, unpivot.columns))}]) AS {quote(unpivot.name)}, "
        f"unnest([{', '.join(map(value, unpivot.columns))}]) AS {quote(unpivot.value)} FROM {wide}"
    )
    kept = f"{quote(unpivot.value)} IS NOT NULL OR {keep_blank}"
    all_blank = " AND ".join(f"{quote(column)} IS NULL" for column in unpivot.columns)
    with sql_at(space.connection, (unpivot.keep_blank or unpivot.name).place):
        silent = (
            f"SELECT 1 FROM ({long}) WHERE {all_blank} GROUP BY {quote_all(types)} HAVING NOT bool_or({kept})"
        )
        blank = scalar(space.connection, f"SELECT count(*) FROM ({silent})")
    return f"FROM ({long}) WHERE {kept}", blank
