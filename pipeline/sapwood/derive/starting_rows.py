"""The rows that a dataset starts from."""

from collections.abc import Iterator
from functools import partial

from sapwood.catalog import ROW, VALUE_FAULTS, sql_at
from sapwood.derive.event_rows import ParameterRows
from sapwood.derive.faulty_inputs import usable_inputs, usable_relation
from sapwood.derive.python_steps import python_source
from sapwood.derive.usage import Usage, raw_source
from sapwood.derive.workspace import Workspace
from sapwood.errors import MappingError, Place
from sapwood.spec.dataset_parts import Unpivot
from sapwood.spec.document import Text
from sapwood.spec.model import unknown
from sapwood.sql import column_types, literal, quote, reason, type_of
from sapwood.sqltree.references import THIS


def open_source(space: Workspace, usage: Usage) -> None:
    """Set the workspace's source to numbered rows."""
    mapping = space.dataset.mapping
    first = mapping.python.function if mapping.python else [*mapping.sources, *mapping.parameters][0]
    try:
        with sql_at(space.connection, first.place):
            stored = space.catalog.numbered(first.lower()) if mapping.only_source else None
            if stored and not mapping.unpivot:
                space.source = f"(FROM {stored} WHERE {space.subjects})" if space.subjects else stored
                space.source_is_sorted = not raw_source(mapping.sources[0])
                space.source_file = space.catalog.stored.get(first.lower())
            else:
                rows = _stacked(space, usage)
                if mapping.unpivot:
                    rows = _long(space, rows, mapping.unpivot, usage)
                space.source = space.create(f"SELECT row_number() OVER () AS {ROW}, * FROM ({rows})")
            space.source_types = column_types(
                space.connection, f"SELECT * EXCLUDE ({ROW}) FROM {space.source}"
            )
    except VALUE_FAULTS as error:
        raise space.stop(
            None, "derivation", f"its rows cannot be read ({first.place}): {reason(error)}."
        ) from None


def _stacked(space: Workspace, usage: Usage) -> str:
    mapping = space.dataset.mapping
    if step := mapping.python:
        work = partial(python_source, space, step)
        return work(usable_inputs(usage, Text("the Python source", step.function.place), step.inputs, work))
    if mapping.only_source:
        return f"FROM {usable_relation(usage, mapping.only_source)}"
    seen: dict[str, str] = {}
    parts = []
    for origin, rows, place in _parts(space, usage):
        for name, sql_type in column_types(space.connection, f"FROM {rows}").items():
            kind = (type_of(sql_type) or sql_type).replace("integer", "number")
            if seen.setdefault(name.lower(), kind) != kind:
                raise MappingError(
                    place, f"{name} is {kind} here and {seen[name.lower()]} above. Give it one type."
                )
        parts.append(f"SELECT *, {literal(origin)} AS _SOURCE FROM {rows}")
    return " UNION ALL BY NAME ".join(parts)


def _parts(space: Workspace, usage: Usage) -> Iterator[tuple[str, str, Place | None]]:
    """Each set of rows that is stacked: its name in _SOURCE, the rows for FROM, and its line."""
    mapping = space.dataset.mapping
    for number, source in enumerate(mapping.sources, start=1):
        with sql_at(space.connection, source.place):
            column_types(space.connection, f"FROM {source.enclosed}")
        origin = f"query {number}" if source.is_query else source.lower()
        yield origin, usable_relation(usage, source), source.place
    for code, parameter in mapping.parameters.items():
        with sql_at(space.connection, code.place, f"the parameter {code}"):
            rows = ParameterRows(usage, code, parameter).query()
        yield f"parameter {code}", f"({rows})", code.place


def _long(space: Workspace, rows: str, unpivot: Unpivot, usage: Usage) -> str:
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
    with sql_at(space.connection, (unpivot.keep_blank or unpivot.name).place):
        column_types(space.connection, f"FROM ({long}) AS {THIS} WHERE {kept}")
        if source := usage.own_source():
            usage.record(
                source, f"(FROM ({long}) AS {THIS} WHERE NOT ({kept}))", "no value in the unpivoted columns"
            )
    return f"FROM ({long}) AS {THIS} WHERE {kept}"
