"""The value of a sum with no letters: exact, modulo a number, in digits or in closed form."""

import math
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from decimal import Decimal
from typing import Any

from flint import acb, fmpq

from faulhaber.algebra import polynomials, write
from faulhaber.algebra.cases import Case
from faulhaber.algebra.normal import value_of
from faulhaber.algebra.problem import Problem
from faulhaber.algebra.progression import Progression
from faulhaber.algebra.ranges import direction
from faulhaber.algebra.scalar import ZERO, Scalar, total
from faulhaber.core import limits
from faulhaber.core.errors import DivergenceError, FaulhaberError, LimitError, UnsupportedError
from faulhaber.core.plan import Plan, together
from faulhaber.core.tree import (
    Binder,
    Expr,
    Num,
    Sigma,
    Sym,
    bound_letters,
    holds_sum,
    letters,
    one_term,
    outermost,
    rebuilt,
    replace_sums,
    substitute,
    walk,
)
from faulhaber.families.powers import numbering
from faulhaber.solve import nested, poles, single
from faulhaber.solve.goals import BALL, EXACT, Wanted, modulo
from faulhaber.solve.nested import Scope
from faulhaber.solve.polyhedral import counted

_SELECTING = (("iverson",), ("cases",))


def exact_value(sigma: Sigma) -> fmpq:
    """Return the value, which has to be rational."""
    plans = _plans(sigma, EXACT)
    while plan := _next_plan(plans, sigma):
        with suppress(UnsupportedError):  # Irrational terms may yet cancel in a closed form.
            return fmpq(plan.carry_out("the exact sum", limits.RESIDUE_OR_DIGITS))
    try:
        value = _closed(sigma)
    except UnsupportedError:
        if any(map(direction, sigma.args[1:3])):
            raise
    else:
        with suppress(UnsupportedError):
            return fmpq(EXACT.evaluate(value))
    raise UnsupportedError(
        "the sum has no exact value or residue: its value is not plainly a rational number. "
        "Ask for digits, with --digits or approx()."
    )


def residue(sigma: Sigma, modulus: int) -> int:
    """Return the value in lowest terms, reduced to 0..modulus-1."""
    from faulhaber.modular.choose import WAY_OUT, of_fraction

    try:
        for plan in _plans(sigma, modulo(modulus)):
            with suppress(UnsupportedError):
                return int(plan.carry_out("the residue", WAY_OUT)) % modulus
    except LimitError:
        raise
    except UnsupportedError:
        pass
    except FaulhaberError as error:  # The total may have a residue that its parts lack.
        if _power_sum(sigma):
            raise
        try:
            return of_fraction(exact_value(sigma), modulus)
        except LimitError:
            raise error from None
    return of_fraction(exact_value(sigma), modulus)


def digits(sigma: Sigma, count: int) -> tuple[Decimal, Decimal, Decimal]:
    """Return the real and imaginary part to so many digits, and a bound on their error."""
    from faulhaber.digits.choose import approximate

    with suppress(LimitError):
        if found := progression(sigma):
            return approximate(found, count)
    from faulhaber.algebra.reality import is_real_sum
    from faulhaber.digits import effort
    from faulhaber.digits.certify import certify
    from faulhaber.digits.decimals import bits_for

    with effort.working(bits_for(count)):
        try:
            plan = next(_plans(sigma, BALL))
        except single.NoFormulaError as error:
            raise UnsupportedError(
                f"the sum of {error.summand} has no known formula, nor a bound on its tail. "
                "Give a finite stop, and its terms are added one by one."
            ) from None
        limits.require("these digits", seconds=plan.seconds, memory=plan.memory)
    depth = int(sum(limits.height(node.value) for node in walk(sigma) if isinstance(node, Num)))
    # No precision shows that an imaginary part is exactly 0.
    enclose = (lambda: acb(plan.run().real)) if is_real_sum(sigma) else plan.run
    return certify(enclose, count, lambda: 2 * depth)


def progression(sigma: Sigma) -> Progression | None:
    """Return a sum as the kernels take it, if it is one sum of powers and nothing more."""
    if plain := numbering.plain_power(sigma):
        return plain
    found = _power_sum(sigma)
    return found and numbering.progression(found)


def only_problem(sigma: Sigma) -> Problem:
    """Return a sum as one problem with no pole in its range, if it is one."""
    found = problems(sigma, Scope(bound_letters(sigma)))
    if len(found) != 1:
        raise UnsupportedError("this needs a sum that runs over one range with some terms in it.")
    if not poles.selects_terms(found[0]):
        poles.require_none(found[0])
    return found[0]


def closed(expr: Expr, integers: frozenset[str] = frozenset()) -> Case:
    """Return the value of a tree that may hold sums, where one formula gives each of them."""
    return nested.closed(with_numbers(one_term(expr)).args[0], Scope(integers))


def number(node: Binder) -> Scalar:
    """Return the value: a rational number if that can be had, and otherwise its closed form."""
    if not isinstance(node, Sigma):
        return _limit(node)
    try:
        return Scalar.of(exact_value(node))
    except LimitError:  # harmonic(10^18) can be named, though not worked out.
        with suppress(FaulhaberError):
            return _closed(node)
        raise
    except UnsupportedError:
        return _closed(node)


def with_numbers(node: Expr) -> Expr:
    """Return a tree with the sums below its root worked out, where they have no letters."""

    def worked_out(inner: Binder) -> Expr:
        if letters(inner):
            return with_numbers(inner)
        with suppress(FaulhaberError):  # It may yet be in a range that is empty.
            return write.tree(number(inner))
        return inner

    if not any(map(holds_sum, node.args)):
        return node
    return rebuilt(node, [replace_sums(arg, map(worked_out, outermost(arg))) for arg in node.args])


def problems(sigma: Sigma, scope: Scope) -> list[Problem]:
    """Return single sums that add up to this one."""
    if not letters(sigma) and (whole := counted(sigma, frozenset())):
        return nested.problems(one_term(write.tree(whole[0].value)), scope)
    prepared = with_numbers(sigma)
    assert isinstance(prepared, Sigma)
    return nested.problems(prepared, scope)


def _power_sum(sigma: Sigma) -> Problem | None:
    if any(map(holds_sum, sigma.args)) or any(x.label in _SELECTING for x in walk(sigma)):
        return None
    try:
        found = nested.problems(sigma, Scope())
    except (UnsupportedError, LimitError):
        return None
    if len(found) != 1 or not found[0].is_power_sum or found[0].zero_powers:
        return None
    poles.require_none(found[0])
    return found[0]


def _plans(sigma: Sigma, wanted: Wanted) -> Iterator[Plan[Any]]:
    """Yield the ways to a value, best first: by the families, and term by term."""
    if (joined := _joined(sigma, wanted)) is not None:
        yield joined
        return
    found: list[Plan[Any]] = []
    failures: list[FaulhaberError] = []
    if plain := _power_sum(sigma):
        with _noted(failures, sigma):
            found.append(_by_families([plain], wanted))
        if found and found[0].is_affordable:
            yield found[0]
            return
    from faulhaber.solve import loop, reordering

    turned, by_terms = reordering.power_outermost(sigma), None
    with _noted(failures, sigma):
        by_terms = loop.plan(sigma, wanted, by_formulas=not turned)
    if by_terms and loop.is_good_enough(by_terms, sigma):
        yield by_terms
        by_terms = None
    if not plain:
        with _noted(failures, sigma):
            parts = [part for nest in turned or [sigma] for part in problems(nest, Scope())]
            found.append(_by_families(parts, wanted))
    limit = next((error for error in failures if isinstance(error, LimitError)), None)
    if by_terms and (by_terms.is_affordable or not (found or limit)):
        found.append(by_terms)
    yield from sorted(found, key=lambda plan: (not plan.is_affordable, plan.seconds))
    if failures and not found:
        raise limit or failures[-1]


def _next_plan(plans: Iterator[Plan[Any]], sigma: Sigma) -> Plan[Any] | None:
    """Return the next way to a value, or None if the terms may still have one as a closed form."""
    try:
        return next(plans, None)
    except FaulhaberError as error:
        if isinstance(error, LimitError) or _shows_no_value(error, sigma):
            raise
        return None


def _shows_no_value(error: FaulhaberError, sigma: Sigma) -> bool:
    """Tell a fault of the sum from one of a method. An empty range never meets a pole."""
    if isinstance(error, UnsupportedError | LimitError):
        return False
    selects = any(isinstance(x, Sigma) or x.label in _SELECTING for x in walk(sigma.args[0]))
    return isinstance(error, DivergenceError) or not selects


@contextmanager
def _noted(failures: list[FaulhaberError], sigma: Sigma) -> Iterator[None]:
    """Note why one way fails, unless that shows that the sum has no value."""
    try:
        yield
    except FaulhaberError as error:
        if _shows_no_value(error, sigma):
            raise
        failures.append(error)


def _by_families(found: list[Problem], wanted: Wanted) -> Plan[Any]:
    parts = [part for problem in found for part in single.parts(problem, wanted.plan_by)]
    plans = [part for part in parts if isinstance(part, Plan)]
    constant = total(part.value for part in parts if isinstance(part, Case))
    if constant or not plans:
        plans.insert(0, wanted.of(constant))
    return plans[0] if len(plans) == 1 else together(plans, sum)


def _joined(sigma: Sigma, wanted: Wanted) -> Plan[Any] | None:
    """Plan an expression a*(a sum) + b*(another) + c, each sum by its own best way."""
    body = sigma.args[0]
    nodes = outermost(body)
    if not nodes or sigma != one_term(body):
        return None
    names = [f"S{i}" for i in range(len(nodes))]
    rest = value_of(replace_sums(body, map(Sym, names)), ())
    plans = []
    for name, node in zip(names, nodes, strict=True):
        if not polynomials.is_polynomial_in(rest, name) or polynomials.degree(rest, name) != 1:
            return None
        scale, rest = polynomials.line(rest, name)
        if scale.letters:
            return None
        plan = next(_plans(node, wanted)) if isinstance(node, Sigma) else wanted.of(_limit(node))
        plans.append(together([wanted.of(scale), plan], math.prod))
    return together([wanted.of(rest), *plans], sum)


def _limit(node: Binder) -> Scalar:
    return nested.closed(with_numbers(node), Scope()).value


def _closed(sigma: Sigma) -> Scalar:
    """Return the closed form, or the terms themselves if they are few or have no formula."""
    if sigma == one_term(sigma.args[0]):
        return closed(sigma.args[0]).value
    count = math.inf
    if not direction(sigma.args[1]):
        span = nested.span_of(sigma, Scope())[0]
        count = math.inf if span.length is None else limits.size(span.length.integer or 0)
    try:
        if count > single.FEW:
            found = problems(sigma, Scope())
            return total(piece.value for problem in found for piece in single.pieces(problem))
    except FaulhaberError as error:
        if count > single.MOST_WRITTEN_OUT or _shows_no_value(error, sigma):
            raise
    ends = [end.integer or 0 for end in span.ends()] if count or not span.empty else []
    found_terms = ZERO
    for j in range(ends[0], ends[-1] + 1) if ends else ():
        term = substitute(sigma.args[0], {sigma.index: write.tree(span.at(j))})
        value = value_of(replace_sums(term, [write.tree(number(x)) for x in outermost(term)]), ())
        found_terms += span.weight(Scalar.of(j)) * (-value if j < 0 and span.repeat else value)
    return found_terms
