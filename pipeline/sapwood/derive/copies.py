"""Added records that are copies: those that are picked, those that meet a condition, and those carried forward."""

from sapwood.catalog import ROW
from sapwood.derive.assignments import assigned_sql, converted, counted_rows
from sapwood.derive.derivation import PAST_BASELINE, Derivation
from sapwood.derive.picking import meeting, order_terms, pick, windowed
from sapwood.derive.plan import BASELINE_FLAG, records_node
from sapwood.derive.rows import ORIGINAL
from sapwood.derive.ties import Input, key_names, refuse_ties
from sapwood.spec.dataset_parts import Records
from sapwood.spec.document import Text
from sapwood.sql import literal, quote, quote_all


def chosen_copies(view: Derivation, name: Text, records: Records) -> str:
    """A table with a new number for each copy, its ORIGINAL, and the values that it does not keep."""
    rows, space = view.rows, view.rows.space
    with rows.blaming(name, records_node(name)):
        counted = counted_rows(view, name, records)
        changed: dict[str, str] = {}
        if records.add == "locf":
            picked = _carried(view, name, records, counted)
            changed["AVISITN"] = converted(rows, Text("AVISITN", name.place), '"#number"', "DOUBLE")
            changed |= {"AVISIT": '"#visit"', PAST_BASELINE: '"#past"'}
            if BASELINE_FLAG in rows.types:
                changed[BASELINE_FLAG] = f"NULL::{rows.types[BASELINE_FLAG]}"
        else:
            picked = _picked(view, name, records, counted)
        originals = Input(f"(FROM {rows.table} JOIN {picked} USING ({ROW})) AS {space.this}", rows)
        for column, assignment in records.assignments.items():
            changed[column] = assigned_sql(view, column, assignment, originals)
        columns = [f"{ROW} AS {ORIGINAL}", *(f"{sql} AS {quote(column)}" for column, sql in changed.items())]
        return space.with_new_numbers(f"SELECT {', '.join(columns)} FROM {originals.relation}")


def _picked(view: Derivation, name: Text, records: Records, counted: str) -> str:
    rows, groups = view.rows, list(map(quote, view.plan.groups_of(records)))
    if records.add == "copy":
        return rows.space.create(f"SELECT {ROW} FROM {meeting(rows, counted)}")
    direction = {"minimum": "ASC", "maximum": "DESC"}.get(records.add)
    candidates = meeting(rows, f"AVAL IS NOT NULL AND {counted}" if direction else counted)
    order = order_terms(rows, view.plan, name, records.order, candidates, records.add == "last")
    extreme = [("AVAL", f"{direction} NULLS LAST")] if direction else []
    return pick(rows, name, candidates, groups, [*extreme, *order])


def _carried(view: Derivation, name: Text, records: Records, counted: str) -> str:
    """For each listed visit at which a group has no analysed value, the analysed record of its latest visit."""
    rows, plan = view.rows, view.plan
    groups = plan.groups_of(records)
    is_baseline = f"coalesce({BASELINE_FLAG} = 'Y', false)" if BASELINE_FLAG in rows.types else "false"
    is_analysed = "false"
    if plan.mapping.visit_windows or plan.is_flag_by_visit(plan.analysis_flag):
        is_analysed = f"coalesce({quote(plan.analysis_flag)} = 'Y', false)"
    if plan.mapping.visit_windows:
        counted += f" AND ({is_analysed} OR {is_baseline})"
    candidates = meeting(rows, f"AVAL IS NOT NULL AND {counted}")
    stated = order_terms(rows, plan, name, records.order, candidates, backwards=True)
    order = [("AVISITN", "DESC"), (is_analysed, "DESC"), *stated, (is_baseline, "DESC")]
    # The mapping's own terms are worked out before the rows are repeated for each visit.
    keyed, _ = windowed(candidates, list(map(quote, groups)), order)
    keys = [*key_names(groups), '"#number"']
    listed = ", ".join(f"({number}::DOUBLE, {literal(visit)})" for number, visit in records.visits.items())
    terms = ", ".join(f'"#sort{index}" {direction}' for index, (_, direction) in enumerate(order))
    latest = rows.space.create(
        f'SELECT {", ".join([ROW, *keys])}, "#visit", AVISITN AS "#from", {is_baseline} AS "#was baseline" '
        f'FROM {keyed} JOIN (VALUES {listed}) listed("#number", "#visit") ON AVISITN <= "#number" '
        f'QUALIFY rank() OVER (PARTITION BY {", ".join(keys)} ORDER BY {terms}) = 1 AND AVISITN < "#number"'
    )
    complaint = "this record ties with another as the one to carry forward. Add a tie-break to `order`"
    refuse_ties(rows.space, rows, name, latest, keys, complaint)
    return _with_baseline_visit(view, latest, groups, is_baseline)


def _with_baseline_visit(view: Derivation, latest: str, groups: list[str], is_baseline: str) -> str:
    """Says of each record whether it is carried past its group's baseline. Visit 0 is never after baseline."""
    same = [
        f"flagged.{quote(one)} IS NOT DISTINCT FROM {key}"
        for one, key in zip(groups, key_names(groups), strict=True)
    ]
    flagged = (
        f'SELECT {quote_all(groups)}, min(AVISITN) AS "#baseline" FROM {view.rows.table} '
        f"WHERE {is_baseline} GROUP BY ALL"
    )
    baseline = 'greatest(0, "#baseline")'
    return view.rows.space.create(
        f'SELECT {ROW}, "#number", "#visit", ("#was baseline" OR "#from" <= {baseline}) AND "#number" > {baseline} '
        f'AS "#past" FROM {latest} LEFT JOIN ({flagged}) flagged ON {" AND ".join(same)}'
    )
