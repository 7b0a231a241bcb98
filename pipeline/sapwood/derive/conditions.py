"""A variable's conditions: its `where`, and for a change from baseline those of CASE too."""

from sapwood.derive.added import AddedRecords
from sapwood.derive.derivation import Derivation, earlier_column
from sapwood.derive.terms import term
from sapwood.derive.timing import Timing, timed_term
from sapwood.errors import MappingError
from sapwood.spec.document import Text
from sapwood.spec.expression import Sql
from sapwood.spec.windows import JOIN_NAME
from sapwood.sql import quote
from sapwood.sqltree.syntax import Tree, arguments_of, expression_text, kind_of, parse_expression


def timed_conditions(added: AddedRecords, name: str) -> dict[str, Timing]:
    """The conditions of a variable that some added record cannot answer by its own date, by their SQL."""
    if not added.entries:
        return {}
    plan, variable = added.plan, added.plan.variables.get(Text(name))
    is_change = added.compares_with_baseline(name)
    is_flag = added.carries and (plan.is_flag_by_visit(name) or name == plan.analysis_flag)
    if variable is None or not (is_change or is_flag):
        return {}
    conditions = [plan.names.sql(variable.where)] if variable.where else []
    if variable.sql and plan.analysis(variable.sql).is_simple:
        tree = parse_expression(plan.analysis(variable.sql).written)
        conditions += [Sql(expression_text(one), variable.sql.place) for one in _tests_in(tree, is_flag)]
    analyses = {sql: plan.analysis(sql) for sql in conditions}
    timings = {
        str(sql): Timing(added, sql) for sql, one in analyses.items() if not (one.has_window or one.fixed)
    }
    return {sql: one for sql, one in timings.items() if one.moved or (is_change and one.borrowed)}


def _tests_in(tree: Tree, is_flag: bool) -> list[Tree]:
    """The conditions of the outermost CASE or if(), or what an analysis flag is made from."""
    if kind_of(tree) == "CASE":
        return [check["when_expr"] for check in tree["case_checks"]]
    return arguments_of(tree) if is_flag and tree.get("function_name") in ("flag", "yes_no") else []


def _timed(derivation: Derivation, name: Text, condition: str) -> str | None:
    timing = timed_conditions(derivation.added, name).get(condition)
    if timing is None or derivation.entry in derivation.added.new:
        return None
    carried_only = not derivation.added.compares_with_baseline(name)
    if (key := (condition, carried_only)) not in derivation.timed_terms:
        derivation.timed_terms[key] = timed_term(derivation, name, timing, carried_only=carried_only)
    return derivation.timed_terms[key]


def condition_of(derivation: Derivation, name: Text) -> str:
    rows, plan = derivation.rows, derivation.plan
    variable = plan.variables[name]
    if variable.where is None:
        return "true"
    written = plan.names.sql(variable.where)
    if variable.sql and rows.type_of(written.enclosed) != "BOOLEAN":
        raise MappingError(variable.where.place, f"in {name}, `where` must be a condition: true or false.")
    sql = term(rows, name, plan.analysis(written), among=derivation.seen_by(name))
    sql = _timed(derivation, name, written) or sql
    if JOIN_NAME in plan.reads[name] and earlier_column(name) in rows.types:
        # A visit that has no window, such as an endpoint, is analysed as the carried record was.
        return f"({sql} OR ({JOIN_NAME} IS NULL AND {quote(earlier_column(name))} = 'Y'))"
    return sql


def with_timed_tests(derivation: Derivation, name: Text, sql: str) -> str:
    """A variable's SQL, with a column in place of each of its own conditions that is about time."""
    if not timed_conditions(derivation.added, name):
        return sql

    def timed(test: Tree) -> Tree:
        column = _timed(derivation, name, expression_text(test))
        return parse_expression(column) if column else test

    tree = parse_expression(sql)
    if kind_of(tree) == "CASE":
        checks = [{**check, "when_expr": timed(check["when_expr"])} for check in tree["case_checks"]]
        return expression_text({**tree, "case_checks": checks})
    if tree.get("function_name") in ("flag", "yes_no"):
        return expression_text(
            {**tree, "arguments": [{"name": "", "expression": timed(arguments_of(tree)[0])}]}
        )
    return sql
