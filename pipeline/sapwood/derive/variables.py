"""One variable's derivation as a step on the working table."""

import re
from contextlib import suppress
from dataclasses import replace

from sapwood.catalog import SQL_FAULTS
from sapwood.derive.conditions import condition_of, timed_conditions, with_timed_tests
from sapwood.derive.derivation import Derivation
from sapwood.derive.group_rules import baseline_step, flag_step, sequence_step
from sapwood.derive.long_cases import without_idle_branches
from sapwood.derive.plan import Plan, pieces_of
from sapwood.derive.python_steps import python_values
from sapwood.derive.rows import Step, given_column
from sapwood.derive.terms import term, value_by_row
from sapwood.derive.types import conversion
from sapwood.errors import MappingError
from sapwood.rules.formats import read_date, read_term
from sapwood.spec.document import Text
from sapwood.spec.variable import Variable
from sapwood.sql import SQL_TYPES, quote, type_of

_CALL = re.compile(r"\w\(")


def derive_variable(derivation: Derivation, name: Text) -> None:
    rows, plan = derivation.rows, derivation.plan
    variable, reads = plan.variables[name], frozenset(plan.reads[name])
    if derivation.entry in derivation.given.get(name, ()):
        rows.add(Step(name, quote(given_column(name)), rows.types[given_column(name)]))
        return
    if variable.sql is None:
        rows.holding(reads)
    with rows.blaming(Text(name, variable.sql.place if variable.sql else name.place)):
        step = _untyped_step(derivation, name, variable)
    of_one_text = (
        variable.sql is not None
        and all(plan.analysis(piece).is_simple for piece in pieces_of(variable))
        and [rows.types.get(column) for column in reads] == ["VARCHAR"]
        and not timed_conditions(derivation.added, name)
        and _CALL.search(step.sql) is not None
    )
    given = derivation.is_given(name) if derivation.given.get(name) and not derivation.entry else ""
    rows.add(_typed(plan, variable, replace(step, reads=reads, given=given, of_one_text=of_one_text)))
    if not derivation.entry and (entries := derivation.added.sharing(name)):
        derivation.fill_from_group(name, entries)


def _untyped_step(derivation: Derivation, name: Text, variable: Variable) -> Step:
    rows, plan = derivation.rows, derivation.plan
    where = condition_of(derivation, name)
    if variable.flag:
        return flag_step(derivation, name, variable.flag, where)
    if variable.sequence:
        return sequence_step(derivation, name, variable.sequence, where)
    if variable.python:
        assert variable.type
        inputs = [plan.names.column(column) for column in variable.python.inputs]
        seen = f"{where} AND {derivation.seen_by(name)}"
        values = rows.space.create(python_values(rows, variable.python, variable.type, inputs, seen))
        return value_by_row(rows, name, f"FROM {values}", SQL_TYPES[variable.type])
    if variable.baseline:
        step = baseline_step(derivation, name, variable.baseline)
    else:
        step = _expression(derivation, name, variable, where)
    return replace(step, sql=f"CASE WHEN {where} THEN {step.sql} END") if variable.where else step


def _expression(derivation: Derivation, name: Text, variable: Variable, where: str) -> Step:
    assert variable.sql
    rows, plan = derivation.rows, derivation.plan
    if variable.sql.strip().upper() == "NULL":
        sql_type = SQL_TYPES[plan.names.declared_type(name) or "text"]
        return Step(name, f"NULL::{sql_type}", sql_type)
    analysis = plan.analysis(variable.sql)
    among = derivation.seen_by(name) if analysis.has_window else "true"
    sql = term(rows, name, analysis, among=among, wanted=f"{where} AND NOT {derivation.is_given(name)}")
    if analysis.is_simple:
        sql = with_timed_tests(derivation, name, sql)
    if analysis.is_simple and not rows.space.plain:
        quicker = rows.space.catalog.analyser.arguments_once.of(without_idle_branches(rows, name, sql))
        # A fault is reported in the SQL as it was written.
        with suppress(*SQL_FAULTS):
            return Step(name, quicker, rows.type_of(quicker))
    return Step(name, sql, rows.type_of(sql))


def _typed(plan: Plan, variable: Variable, step: Step) -> Step:
    """Read the value by its format or codelist, and convert it to the variable's type."""
    value, sql_type = quote(step.name), step.sql_type
    if variable.format or variable.decode:
        value, sql_type = conversion(step.name, value, sql_type, "text"), "VARCHAR"
    if variable.format:
        value = read_date(value, variable.format)
    if variable.decode:
        value = read_term(
            value, variable.decode, plan.names.catalog.study.codelists[variable.decode].decoding()
        )
    wanted = plan.names.declared_type(step.name) or type_of(sql_type)
    if wanted is None:
        if not step.name.startswith("_"):
            raise MappingError(
                step.name.place, f"{step.name} would be of type {sql_type}. Cast it to a plain type."
            )
        return step
    then = conversion(step.name, value, sql_type, wanted)
    return replace(step, sql_type=SQL_TYPES[wanted], then="" if then == quote(step.name) else then)
