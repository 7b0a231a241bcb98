"""What a finished dataset must satisfy before it is published."""

from collections.abc import Sequence

from sapwood.catalog import ROW
from sapwood.derive.isolating import among
from sapwood.derive.plan import Plan
from sapwood.derive.rows import WorkingTable
from sapwood.derive.terms import condition_term
from sapwood.derive.ties import sharing
from sapwood.derive.workspace import ADDED_BY, SOURCE_ROW
from sapwood.findings import FindingsError
from sapwood.spec.review import waive
from sapwood.sql import literal, quote, quote_all, scalar


def check_dataset(rows: WorkingTable, plan: Plan) -> None:
    """Report every failure of keys, codelists, required values, ISO dates and the mapping's checks."""
    study, conditions = rows.space.catalog.study, {}
    for name, check in plan.mapping.checks.items():
        with rows.blaming(name, f"the check {name}"):
            conditions[name] = condition_term(rows, name, plan.analysis(check.when))
    rows.holding()
    _check_keys(rows, plan)
    report = rows.space.report
    for name, variable in plan.variables.items():
        column = quote(name)
        quoted = f"""'{name} is "' || {column} || '", '"""
        if variable.required:
            report(
                rows,
                "required",
                "error",
                literal(f"{name} is missing, and is required"),
                f"{column} IS NULL",
                name,
            )
        if variable.codelist:
            terms = ", ".join(map(literal, study.codelists[variable.codelist].terms))
            message = literal(
                f"which is not in the codelist {variable.codelist}. Add it in codelists.yaml, or correct the data"
            )
            if not variable.decode:
                spellings = ", ".join(map(literal, study.codelists[variable.codelist].decoding()))
                hint = f"which is a spelling of a term. To get the term, write `decode: {variable.codelist}`"
                is_spelling = f"lower(trim({column}::VARCHAR)) IN ({spellings})"
                message = f"CASE WHEN {is_spelling} THEN {literal(hint)} ELSE {message} END"
            text = f"number_text({column})" if rows.types[name] == "DOUBLE" else f"{column}::VARCHAR"
            _refuse_values(rows, name, "codelist", f"{quoted} || {message}", f"{text} NOT IN ({terms})")
        if rows.space.dataset.layer == "sdtm" and name.endswith("DTC") and not variable.format:
            message = literal("which is not a real ISO 8601 date. Declare its format, or correct the data")
            _refuse_values(rows, name, "date", f"{quoted} || {message}", f"NOT is_valid_dtc({column})")
    for name, check in plan.mapping.checks.items():
        with rows.blaming(name, f"the check {name}"):
            shown = plan.names.column(check.show) if check.show else None
            report(rows, name, check.severity, literal(check.message), conditions[name], shown)
    rows.space.findings = waive(rows.space.findings, study.waivers)
    if not rows.space.keep_going and any(finding.severity == "error" for finding in rows.space.findings):
        raise FindingsError(rows.space.findings)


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


def _check_keys(rows: WorkingTable, plan: Plan) -> None:
    keys, space = plan.mapping.keys, rows.space
    # The key of a record that is already held out is often missing for that very reason.
    unheld = f"NOT coalesce({among(space.held, SOURCE_ROW)}, false)"
    for key in keys:
        if key == "USUBJID" or key.endswith("SEQ") or len(keys) == 1:
            _refuse_records(
                rows, "key", literal(f"the key {key} is missing"), f"{quote(key)} IS NULL AND {unheld}", key
            )
    repeated = f"SELECT 1 FROM {rows.table} GROUP BY {quote_all(keys)} HAVING count(*) > 1 LIMIT 1"
    if scalar(rows.space.connection, repeated):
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
