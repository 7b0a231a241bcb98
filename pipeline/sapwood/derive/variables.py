"""One variable's derivation as a step on the working table."""

import re
from dataclasses import replace

from sapwood.catalog import ROW
from sapwood.derive.picking import key_columns, key_names, pick, refuse_ties, value_by_row, windowed
from sapwood.derive.plan import Plan
from sapwood.derive.python_steps import python_values
from sapwood.derive.rows import ADDED_BY, Rows, Step
from sapwood.derive.types import conversion
from sapwood.errors import MappingError
from sapwood.rules.formats import read_date, read_term
from sapwood.spec.document import Text
from sapwood.spec.expression import Sql
from sapwood.spec.variable import Baseline, Sequence, Variable
from sapwood.sql import SQL_TYPES, literal, quote, scalar, type_of

_CALL = re.compile(r"\w\(")


def spans_rows(plan: Plan, variable: Variable) -> bool:
    """Whether a row's value depends on other rows."""
    return variable.sql is None or plan.sql(variable.sql).references().has_window


def derive_variable(rows: Rows, plan: Plan, name: Text) -> None:
    variable = plan.variables[name]
    reads, spans = frozenset(plan.reads[name]), spans_rows(plan, variable)
    if spans:
        rows.holding(reads)
    with rows.blaming(Text(name, variable.sql.place if variable.sql else name.place)):
        step = _untyped_step(rows, plan, name, variable)
    on_one_text = [rows.types.get(column) for column in reads] == ["VARCHAR"]
    by_value = on_one_text and not spans and _CALL.search(step.sql) is not None
    rows.add(_typed(plan, variable, replace(step, reads=reads, by_value=by_value)))


def _untyped_step(rows: Rows, plan: Plan, name: Text, variable: Variable) -> Step:
    where = plan.sql(variable.where).enclosed if variable.where else "true"

    def enclosed(terms: list[Sql]) -> list[str]:
        return [plan.sql(term).enclosed for term in terms]

    if variable.sql:
        step = _expression(rows, plan, name, plan.sql(variable.sql))
    elif variable.flag:
        picked = pick(rows, name, enclosed(variable.flag.by), variable.flag.best_first(), where)
        return value_by_row(
            rows, name, f"""SELECT {ROW} AS "#key", 'Y' AS "#value" FROM {picked}""", "VARCHAR"
        )
    elif variable.sequence:
        return _sequence(rows, name, variable.sequence, enclosed(variable.sequence.by), where)
    elif variable.baseline:
        step = _baseline(rows, plan, name, variable.baseline, enclosed(variable.baseline.by))
    else:
        assert variable.python
        assert variable.type
        inputs = [plan.column(column) for column in variable.python.inputs]
        values = rows.space.create(python_values(rows, variable.python, variable.type, inputs, where))
        return value_by_row(rows, name, f"FROM {values}", SQL_TYPES[variable.type])
    if not variable.where:
        return step
    if rows.type_of(where, plan.reads[name]) != "BOOLEAN":
        raise MappingError(variable.where.place, f"in {name}, `where` must be a condition: true or false.")
    return replace(step, sql=f"CASE WHEN {where} THEN {step.sql} END")


def _expression(rows: Rows, plan: Plan, name: Text, sql: Sql) -> Step:
    if sql.strip().upper() == "NULL":
        sql_type = SQL_TYPES[plan.declared_type(name) or "text"]
        return Step(name, f"NULL::{sql_type}", sql_type)
    # In WHERE, DuckDB refuses an aggregate or an unnest, either of which would change the number of rows.
    if not sql.references().has_window and not rows.space.with_data:
        rows.space.connection.sql(
            f"SELECT 1 FROM {rows.shape(plan.reads[name])} WHERE {sql.enclosed} IS NULL"
        )
    for terms in sql.references().window_keys:
        keyed = rows.space.create(f"SELECT {', '.join([ROW, *key_columns(terms)])} FROM {rows.table}")
        complaint = "this record ties with another in the window's order. Add a tie-break to ORDER BY"
        refuse_ties(rows, name, keyed, key_names(terms), complaint)
    return Step(name, sql.enclosed, rows.type_of(sql.enclosed, plan.reads[name]))


def _sequence(rows: Rows, name: Text, sequence: Sequence, groups: list[str], where: str) -> Step:
    keyed, window = windowed(
        f"{rows.table} WHERE {where}", groups, [ordering.term() for ordering in sequence.order]
    )
    numbered = rows.space.create(
        f'SELECT {ROW} AS "#key", row_number() {window} AS "#value", rank() {window} AS rank FROM {keyed}'
    )
    tied = f'SELECT "#key" FROM {numbered} WHERE "#value" <> rank'
    if scalar(rows.space.connection, f"SELECT count(*) FROM ({tied})"):
        complaint = "this record ties with another. Add a tie-break to the order, or remove the duplicate"
        raise rows.space.stop(rows, "tie", f"{name} ({name.place}): {complaint}", f"{ROW} IN ({tied})")
    return value_by_row(rows, name, f'SELECT "#key", "#value" FROM {numbered}', "BIGINT")


def _baseline(rows: Rows, plan: Plan, name: Text, baseline: Baseline, groups: list[str]) -> Step:
    value = plan.sql(baseline.of).enclosed
    copies = [literal(added) for added, records in plan.mapping.records.items() if records.is_copy]
    original = f"coalesce({ADDED_BY} NOT IN ({', '.join(copies)}), true)" if copies else "true"
    flagged = rows.space.create(
        f'SELECT {", ".join([ROW, *key_columns(groups)])}, {value} AS "#value" FROM {rows.table} '
        f"WHERE {quote(baseline.flag)} = 'Y' AND {original}"
    )
    refuse_ties(
        rows, name, flagged, key_names(groups), f"this is one of several {baseline.flag} records in its group"
    )
    side = rows.space.new_name()
    same = [
        f"{side}.{key} IS NOT DISTINCT FROM {term}"
        for key, term in zip(key_names(groups), groups, strict=True)
    ]
    join = f"LEFT JOIN (SELECT * EXCLUDE ({ROW}) FROM {flagged}) {side} ON {' AND '.join(same) or 'true'}"
    return Step(name, f'{side}."#value"', rows.type_of(value, plan.reads[name]), join=join)


def _typed(plan: Plan, variable: Variable, step: Step) -> Step:
    """Read the value by its format or codelist, and convert it to the variable's type."""
    value, sql_type = quote(step.name), step.sql_type
    if variable.format or variable.decode:
        value, sql_type = conversion(step.name, value, sql_type, "text"), "VARCHAR"
    if variable.format:
        value = read_date(value, variable.format)
    if variable.decode:
        value = read_term(value, variable.decode, plan.codelists[variable.decode].decoding())
    wanted = plan.declared_type(step.name) or type_of(sql_type)
    if wanted is None:
        if not step.name.startswith("_"):
            raise MappingError(
                step.name.place, f"{step.name} would be of type {sql_type}. Cast it to a plain type."
            )
        return step
    then = conversion(step.name, value, sql_type, wanted)
    return replace(step, sql_type=SQL_TYPES[wanted], then="" if then == quote(step.name) else then)
