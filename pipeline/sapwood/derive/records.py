"""Added records: new rows (computed, average, summary) and copies (minimum, maximum, first, last, LOCF)."""

from collections.abc import Mapping

from sapwood.catalog import ROW
from sapwood.derive.picking import key_names, pick, refuse_ties, windowed
from sapwood.derive.plan import Plan, records_node
from sapwood.derive.rows import ADDED_BY, ORIGIN, Rows
from sapwood.derive.types import conversion
from sapwood.derive.workspace import SOURCE_ROW
from sapwood.spec.document import Text
from sapwood.spec.expression import Term
from sapwood.spec.model import unknown
from sapwood.spec.parts import Records
from sapwood.spec.variable import Assignment
from sapwood.sql import column_types, literal, quote, quote_all, scalar, type_of


def assigned_sql(rows: Rows, name: Text, assignment: Assignment, scope: str) -> str:
    """An assignment's value in the type of the column that it sets. `scope` is what its SQL reads."""
    wanted = rows.types[name]
    if assignment.sql is None and assignment.value is None:
        return f"NULL::{wanted}"
    sql = assignment.sql.enclosed if assignment.sql else f"{literal(assignment.value)}::VARCHAR"
    given = column_types(rows.space.connection, f"SELECT {sql} AS result FROM {scope}")["result"]
    converted = conversion(name, sql, given, type_of(wanted) or wanted)
    if assignment.value is not None:
        scalar(rows.space.connection, f"SELECT {converted}")
    return converted


def _numbered_from_next(rows: Rows) -> str:
    last = scalar(rows.space.connection, f"SELECT coalesce(max({ROW}), 0) FROM {rows.table}")
    return f"{last} + row_number() OVER ()"


def eligible(plan: Plan, records: Records) -> str:
    """A row that summarises or copies others is never itself summarised or copied by mistake."""
    skipped = [
        literal(name)
        for name, other in plan.mapping.records.items()
        if other.is_copy or (other.add == records.add == "average")
    ]
    original = f"coalesce({ADDED_BY} NOT IN ({', '.join(skipped)}), true)" if skipped else "true"
    return f"{original} AND {plan.sql(records.where).enclosed if records.where else 'true'}"


def new_rows(rows: Rows, plan: Plan, name: Text, records: Records) -> tuple[str, list[str]]:
    """A table of new rows that holds only what the entry gives them, and the names of those columns."""
    table = rows.holding()
    groups = plan.groups_of(records)
    with rows.blaming(name, records_node(name)):
        if records.formula:
            made = _computed(rows, plan, name, records, groups)
            values = ["AVAL"]
        else:
            # Summing in sorted order gives the same bits whatever the order of the rows.
            aggregates = {str(column): sql.enclosed for column, sql in records.values.items()}
            values = list(aggregates) or ["AVAL"]
            summed = aggregates or {"AVAL": "list_avg(list_sort(list(AVAL)))"}
            present = "true" if aggregates else "AVAL IS NOT NULL"
            made = (
                f"SELECT {quote_all(groups)}, {', '.join(f'{sql} AS {quote(c)}' for c, sql in summed.items())} "
                f"FROM {table} WHERE {present} AND {eligible(plan, records)} GROUP BY {quote_all(groups)}"
            )
        made = rows.space.create(made)
        given = {column: quote(column) for column in groups}
        for column, sql_type in column_types(
            rows.space.connection, f"SELECT {quote_all(values)} FROM {made}"
        ).items():
            wanted = rows.types[column]
            given[column] = conversion(
                Text(column, name.place), quote(column), sql_type, type_of(wanted) or wanted
            )
        given |= {
            column: assigned_sql(rows, column, value, made) for column, value in records.assignments.items()
        }
        columns = ", ".join(f"{sql} AS {quote(column)}" for column, sql in given.items())
        numbered = f"SELECT {_numbered_from_next(rows)} AS {ROW}, {columns} FROM {made}"
        pointers = f"{ROW} AS {ORIGIN}, NULL::BIGINT AS {SOURCE_ROW}, {literal(name)} AS {ADDED_BY}"
        return rows.space.create(f"SELECT *, {pointers} FROM ({numbered})"), list(given)


def _computed(rows: Rows, plan: Plan, name: Text, records: Records, groups: list[str]) -> str:
    """One row for each group that has a value of every parameter in the formula."""
    assert records.formula
    parameters = plan.parameters_of(records)
    for constant in records.constant:
        if constant not in parameters:
            raise unknown("parameter of the formula:", constant, parameters)
    found = ""
    for parameter in sorted(parameters, key=lambda parameter: parameter in records.constant):
        keys = [plan.column(key) for key in records.constant.get(Text(parameter), [])] or groups
        keys = list(dict.fromkeys([*(key for key in groups if key == "USUBJID"), *keys]))
        values = rows.space.create(
            f"SELECT {ROW}, {quote_all(keys)}, AVAL AS {quote(parameter)} FROM {rows.table} "
            f"WHERE upper(PARAMCD) = {literal(parameter)} AND AVAL IS NOT NULL AND {eligible(plan, records)}"
        )
        complaint = f"this is one of several {parameter} values in its group. Add to `by` or `where`"
        refuse_ties(rows, name, values, list(map(quote, keys)), complaint)
        _warn_if_absent(rows, name, parameter)
        found = _with_parameter(found, values, parameter, keys)
    absent = "true"
    if records.only_missing:
        code = assigned_sql(rows, Text("PARAMCD"), records.assignments[Text("PARAMCD")], "(SELECT 1)")
        absent = f"NOT EXISTS (SELECT 1 FROM {rows.table} theirs WHERE theirs.PARAMCD = {code} AND {_same(groups)})"
    return (
        f"SELECT {quote_all(groups)}, {records.formula.enclosed} AS AVAL FROM ({found}) ours WHERE {absent}"
    )


def _with_parameter(found: str, values: str, parameter: str, keys: list[str]) -> str:
    if not found:
        return f"SELECT * EXCLUDE ({ROW}) FROM {values}"
    return (
        f"SELECT ours.*, theirs.{quote(parameter)} FROM ({found}) ours JOIN {values} theirs ON {_same(keys)}"
    )


def _same(keys: list[str]) -> str:
    return " AND ".join(f"ours.{quote(key)} IS NOT DISTINCT FROM theirs.{quote(key)}" for key in keys)


def _warn_if_absent(rows: Rows, name: Text, parameter: str) -> None:
    """A misspelt parameter would otherwise just add nothing."""
    present = f"SELECT bool_or(upper(PARAMCD) = {literal(parameter)}) FROM {rows.table}"
    if scalar(rows.space.connection, present) is False:
        rows.space.warn(
            "parameter_absent", f"{name} ({name.place}) adds no records: no PARAMCD is {parameter}"
        )


def add_copies(rows: Rows, plan: Plan, name: Text, records: Records) -> None:
    table = rows.holding()
    groups = list(map(quote, plan.groups_of(records)))
    order = [ordering.term(backwards=records.add in ("last", "locf")) for ordering in records.order]
    where = eligible(plan, records)
    with rows.blaming(name, records_node(name)):
        changed = {
            str(column): assigned_sql(rows, column, value, table)
            for column, value in records.assignments.items()
        }
        if records.add == "locf":
            picked = _carried(rows, name, records.visits, groups, order, where)
            unflagged = {"ABLFL": "NULL"} if "ABLFL" in rows.types else {}
            changed = {"AVISITN": '"#number"', "AVISIT": '"#visit"', **unflagged, **changed}
        elif records.add in ("minimum", "maximum"):
            extreme = ("AVAL", "ASC" if records.add == "minimum" else "DESC")
            picked = pick(rows, name, groups, [extreme, *order], f"AVAL IS NOT NULL AND {where}")
        else:
            picked = pick(rows, name, groups, order, where)
        replaced = [f"{_numbered_from_next(rows)} AS {ROW}", f"{literal(name)} AS {ADDED_BY}"]
        replaced += [f"{sql} AS {quote(column)}" for column, sql in changed.items()]
        rows.space.connection.execute(
            f"INSERT INTO {table} SELECT ours.* REPLACE ({', '.join(replaced)}) "
            f"FROM {table} ours JOIN {picked} USING ({ROW})"
        )


def _carried(
    rows: Rows, name: Text, visits: Mapping[float, str], groups: list[str], order: list[Term], where: str
) -> str:
    """For each listed visit at which a group has no value, the group's latest earlier record."""
    listed = ", ".join(f"({number}::DOUBLE, {literal(visit)})" for number, visit in visits.items())
    keys = [*groups, '"#number"']
    earlier = (
        f"(FROM {rows.table} WHERE AVAL IS NOT NULL AND {where}) "
        f'JOIN (VALUES {listed}) listed("#number", "#visit") ON AVISITN <= "#number"'
    )
    keyed, window = windowed(earlier, keys, [("AVISITN", "DESC"), *order])
    picked = rows.space.create(
        f'SELECT {", ".join([ROW, *key_names(keys)])}, "#number", "#visit" FROM {keyed} '
        f'QUALIFY rank() {window} = 1 AND AVISITN < "#number"'
    )
    complaint = "this record ties with another as the one to carry forward. Add a tie-break to `order`"
    refuse_ties(rows, name, picked, key_names(keys), complaint)
    return picked
