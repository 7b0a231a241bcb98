"""What a finished dataset must satisfy before it is published."""

from collections.abc import Callable, Iterator, Sequence
from functools import partial
from typing import NamedTuple

from sapwood.catalog import ROW, SQL_FAULTS, VALUE_FAULTS
from sapwood.derive.isolating import among
from sapwood.derive.plan import Plan
from sapwood.derive.rows import WorkingTable
from sapwood.derive.terms import condition_term
from sapwood.derive.ties import sharing
from sapwood.derive.workspace import ADDED_BY, SOURCE_ROW
from sapwood.findings import FindingsError
from sapwood.spec.document import Text
from sapwood.spec.review import waive
from sapwood.sql import literal, quote, quote_all, scalar


class _Test(NamedTuple):
    """The condition that a faulty row meets, and what reports those that do."""

    where: str
    report: Callable[[str], object]


def check_dataset(rows: WorkingTable, plan: Plan) -> None:
    """Report every failure of keys, codelists, required values, ISO dates and the mapping's checks."""
    space, own = rows.space, []
    for name, check in plan.mapping.checks.items():
        with rows.blaming(name, f"the check {name}"):
            when = condition_term(rows, name, plan.analysis(check.when))
        own.append(_Test(when, partial(_report_check, rows, plan, name)))
    rows.holding()
    of_keys, others = list(_missing_keys(rows, plan)), [*_faulty_values(rows, plan), *own]
    unmet = _unmet(rows, [test.where for test in [*of_keys, *others]])
    for test in [test for test in of_keys if test.where not in unmet]:
        test.report(test.where)
    _refuse_repeated_keys(rows, plan)
    for test in [test for test in others if test.where not in unmet]:
        test.report(test.where)
    space.findings = waive(space.findings, space.catalog.study.waivers)
    if not space.keep_going and any(finding.severity == "error" for finding in space.findings):
        raise FindingsError(space.findings)


def _unmet(rows: WorkingTable, conditions: list[str]) -> set[str]:
    """Those that one scan shows no row to meet. When keeping going, each test can change the rows for the next."""
    if rows.space.keep_going or rows.space.plain or not conditions:
        return set()
    counts = ", ".join(f"count(*) FILTER (WHERE {condition})" for condition in conditions)
    try:
        (found,) = rows.space.connection.execute(f"SELECT {counts} FROM {rows.aliased}").fetchall()
    except (*SQL_FAULTS, *VALUE_FAULTS):
        # Alone, the condition that failed is named.
        return set()
    return {condition for condition, number in zip(conditions, found, strict=True) if not number}


def _report_check(rows: WorkingTable, plan: Plan, name: Text, where: str) -> None:
    check = plan.mapping.checks[name]
    with rows.blaming(name, f"the check {name}"):
        shown = plan.names.column(check.show) if check.show else None
        rows.space.report(rows, name, check.severity, literal(check.message), where, shown)


def _faulty_values(rows: WorkingTable, plan: Plan) -> Iterator[_Test]:
    codelists = rows.space.catalog.study.codelists
    for name, variable in plan.variables.items():
        column = quote(name)
        quoted = f"""'{name} is "' || {column} || '", '"""
        if variable.required:
            message = literal(f"{name} is missing, and is required")
            yield _Test(
                f"{column} IS NULL",
                partial(rows.space.report, rows, "required", "error", message, column=name),
            )
        if variable.codelist:
            terms = ", ".join(map(literal, codelists[variable.codelist].terms))
            message = literal(
                f"which is not in the codelist {variable.codelist}. Add it in codelists.yaml, or correct the data"
            )
            if not variable.decode:
                spellings = ", ".join(map(literal, codelists[variable.codelist].decoding()))
                hint = f"which is a spelling of a term. To get the term, write `decode: {variable.codelist}`"
                is_spelling = f"lower(trim({column}::VARCHAR)) IN ({spellings})"
                message = f"CASE WHEN {is_spelling} THEN {literal(hint)} ELSE {message} END"
            text = f"number_text({column})" if rows.types[name] == "DOUBLE" else f"{column}::VARCHAR"
            refuse = partial(_refuse_values, rows, name, "codelist", f"{quoted} || {message}")
            yield _Test(f"{text} NOT IN ({terms})", refuse)
        if rows.space.dataset.layer == "sdtm" and name.endswith("DTC") and not variable.format:
            message = literal("which is not a real ISO 8601 date. Declare its format, or correct the data")
            refuse = partial(_refuse_values, rows, name, "date", f"{quoted} || {message}")
            yield _Test(f"NOT is_valid_dtc({column})", refuse)


def _refuse_values(rows: WorkingTable, name: str, rule: str, message: str, where: str) -> None:
    """When keeping going, they become missing."""
    refused = rows.space.report(rows, rule, "error", message, where, name, "value")
    if refused and rows.space.keep_going:
        rows.space.connection.execute(f"UPDATE {rows.table} SET {quote(name)} = NULL WHERE {among(refused)}")


def _refuse_records(
    rows: WorkingTable, rule: str, message: str, where: str, column: str | None = None
) -> None:
    """When keeping going, they are held out."""
    space = rows.space
    if (refused := space.report(rows, rule, "error", message, where, column, "record")) and space.keep_going:
        space.last_rows = space.last_rows or space.create(f"FROM {rows.table}")
        space.connection.execute(f"DELETE FROM {rows.table} WHERE {among(refused)}")


def _unheld(rows: WorkingTable) -> str:
    """The key of a record that is already held out is often missing for that very reason."""
    return f"NOT coalesce({among(rows.space.held, SOURCE_ROW)}, false)"


def _missing_keys(rows: WorkingTable, plan: Plan) -> Iterator[_Test]:
    keys = plan.mapping.keys
    for key in keys:
        if key == "USUBJID" or key.endswith("SEQ") or len(keys) == 1:
            refuse = partial(_refuse_records, rows, "key", literal(f"the key {key} is missing"), column=key)
            yield _Test(f"{quote(key)} IS NULL AND {_unheld(rows)}", refuse)


def _refuse_repeated_keys(rows: WorkingTable, plan: Plan) -> None:
    keys, space, unheld = plan.mapping.keys, rows.space, _unheld(rows)
    repeated = f"SELECT 1 FROM {rows.table} GROUP BY {quote_all(keys)} HAVING count(*) > 1 LIMIT 1"
    if space.with_data and scalar(space.connection, repeated):
        shared = f"SELECT {ROW} FROM {rows.table} WHERE {unheld} QUALIFY {sharing(list(map(quote, keys)))}"
        if space.keep_going:
            shared += f" EXCEPT {_standing(rows, keys, unheld)}"
        values = ", ".join(f"""' {key} "', {quote(key)}, '"'""" for key in keys)
        message = f"concat('another record has the same key,', {values}, '. Remove the duplicate, or add to `keys`')"
        _refuse_records(rows, "duplicate_key", message, f"{ROW} IN ({shared})")


def _standing(rows: WorkingTable, keys: Sequence[str], among_rows: str) -> str:
    """A query for the record that keeps each key: the first from the source, if all those agree."""
    content = rows.space.source_content(rows.space.this)
    originals = f"{rows.aliased} WHERE {ADDED_BY} = '' AND {among_rows}"
    own = f'SELECT {ROW}, {quote_all(keys)}, {content} AS "#content" FROM {originals}'
    return f'SELECT min({ROW}) FROM ({own}) GROUP BY {quote_all(keys)} HAVING count(DISTINCT "#content") = 1'
