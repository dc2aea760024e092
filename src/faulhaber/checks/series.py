"""Check an asymptotic series: far out, what it misses has to keep within its O term."""

from contextlib import suppress
from fractions import Fraction

from flint import arb, fmpq

from faulhaber.algebra import write
from faulhaber.checks.balls import Balls, settle
from faulhaber.checks.digits import bits_of, matches
from faulhaber.checks.evaluator import Rationals
from faulhaber.checks.points import Point
from faulhaber.checks.verdict import Budget, Outcome, OutOfReachError, Verdict, verdict
from faulhaber.core import build
from faulhaber.core.numbers import to_fmpq
from faulhaber.core.state import precision
from faulhaber.core.tree import (
    INFINITY,
    ONE,
    Expr,
    Num,
    Op,
    Sigma,
    Sym,
    bound_letters,
    letters,
    substitute,
    walk,
)
from faulhaber.results.approximation import Approximation
from faulhaber.results.series import Series
from faulhaber.series import writing

_NEAR, _FAR = 10, 30  # Powers of ten: n over the size of the exponents.
_SLACK = 1000  # How far the error may outgrow the O term. A wrong term does so by 10^20.
_WITHIN_REACH = 20, 1500, 5  # Two bounds for the plain loop, and the slack between them.
_QUICK = 10.0  # Seconds for the sums themselves. Past that their differences have to do.
_BITS = 100


def check_series(sigma: Sigma, series: Series) -> Verdict:
    """Hold the series against the sum; or, if that is too dear, its difference against a term."""
    if not _decimals_match(series):
        return Verdict(Outcome.REFUTED, "a decimal coefficient differs from its exact value.")
    misfit = _Misfit(sigma, series)
    given = ", ".join(f"{name} = {value.label[0]}" for name, value in misfit.point.items())
    order = "to within its O term" if misfit.orders else "as an exact formula"
    places = f"10^{misfit.scale + _NEAR} and 10^{misfit.scale + _FAR}"
    where = f"at {misfit.n} = {places}{given and ' with '}{given}, {order}"
    near, far = (10 ** (misfit.scale + power) for power in (_NEAR, _FAR))
    if not series._is_unnamed:  # Else the rounding of its constant would hide the small terms.
        with suppress(OutOfReachError):
            agrees = misfit.is_small(near, far, _SLACK, Budget(_QUICK))
            return verdict(agrees, f"comparing the series with the sum {where}")
    agrees = misfit.is_small(near, far, _SLACK, Budget(), differences=True)
    method = f"comparing the growth of the series with the summand {where}"
    with suppress(OutOfReachError):  # So near, a misfit may be the series' right.
        if agrees and misfit.is_small(*_WITHIN_REACH, Budget(_QUICK)):
            return verdict(True, f"{method}, and its constant with the sum of the first terms")
    return verdict(agrees, method, but="its constant is not confirmed")


def _decimals_match(series: Series) -> bool:
    def match(number: Approximation, exact: Expr) -> bool:
        return settle(
            lambda balls: matches(balls.value(exact, {}), number), bits_of(number), Budget()
        )

    exact = (term for term in series._expansion.terms if not term.logs)
    return all(
        match(shown, write.tree(term.coefficient))
        for (shown, _), term in zip(series.terms, exact, strict=True)
        if isinstance(shown, Approximation)
    )


class _Misfit:
    """The printed series, with its decimals exact: their rounding would hide the small terms."""

    def __init__(self, sigma: Sigma, series: Series) -> None:
        self.sigma, self.n = sigma, series._letter
        _, *others = series._rows()
        where = [row[1] for row in others if row[0] == "where " and isinstance(row[1], Op)]
        x, definition = where[0].args if where else (Sym(self.n), Sym(self.n))
        constant = None
        if series._is_unnamed and isinstance(digits := series.constant, Approximation):
            real, imag = (Num(to_fmpq(Fraction(x))) for x in (digits.real, digits.imag))
            constant = build.add(real, build.multiply(imag, Sym("I")))
        whole = writing.series(series._expansion, x, write.tree, constant)
        whole = substitute(whole, {str(x.label[0]): definition})
        pieces = whole.args if isinstance(whole, Op) and whole.name == "+" else [whole]
        self.orders = [p.args[0] for p in pieces if p.label == ("O",) and p.args]
        terms = [p for p in pieces if not (p.label == ("O",) and p.args)]
        self.whole = build.add(*terms)
        self.moving = build.add(*(term for term in terms if self.n in letters(term)))
        names = sorted(letters(sigma) - {self.n})
        whole_letters = bound_letters(sigma)
        self.point: Point = {
            x: Num(fmpq(3 + 2 * i, 1 if x in whole_letters else 17 + 14 * i**2))
            for i, x in enumerate(names)
        }
        rationals = Rationals(Budget())
        if not all(rationals.value(x, self.point) for x in writing.conditions(series._expansion)):
            raise OutOfReachError
        # The series sets in only past its start, its exponents, and the shifts of k in other terms.
        numbers = [write.tree(exponent) for _, exponent in series._expansion.powers]
        if series._expansion.source:
            fixed = [x for x in walk(sigma.args[0]) if letters(x) <= self.point.keys()]
            numbers = [y for x in fixed if x != INFINITY for y in (x, Op("/", [ONE, x]))]
        numbers += [start for start in sigma.args[1:2] if self.n not in letters(start)]

        def size(balls: Balls) -> int:
            found = arb(1)
            for number in numbers:
                with suppress(OutOfReachError):
                    found += abs(balls.value(number, self.point))
            return int(float(found.log_base(10)))

        self.scale = settle(size, _BITS, Budget())

    def is_small(
        self, first: int, last: int, slack: int, budget: Budget, *, differences: bool = False
    ) -> bool:
        """Tell whether the error, over the O term, grows by no more than `slack` up to `last`."""
        places = first, 3 * first, last  # An oscillating error may vanish at one place.
        *near, far = (self._relative(n, budget, differences) for n in places)
        if not self.orders:
            return all(ratio.contains(0) for ratio in (*near, far))
        with precision(_BITS):
            return not far.lower() > slack * max(ratio.upper() for ratio in near)

    def _relative(self, n: int, budget: Budget, differences: bool) -> arb:
        """Return the distance of the series from the truth, over the size of the O term."""
        now, before = (self.point | {self.n: Num(x)} for x in (n, n - 1))
        expr = self.moving if differences else self.whole

        def order(balls: Balls) -> arb:
            return sum((abs(balls.value(x, now)) for x in self.orders), arb(not self.orders))

        def span(balls: Balls) -> int:
            ratio = abs(balls.value(expr, now)).upper() / order(balls) + 1
            return int(float(ratio.log_base(2).upper())) if ratio.is_finite() else 0

        def ask(balls: Balls) -> arb | None:
            gap = balls.value(expr, now)
            if differences:
                term = balls.value(self.sigma.args[0], now | {self.sigma.index: Num(n)})
                gap = (gap - balls.value(expr, before) - term) * n
            else:
                gap -= balls.total(self.sigma.at(now))
            ratio = abs(gap) / order(balls)
            tiny = not self.orders and ratio.rad() < arb(2) ** -_BITS
            return ratio if tiny or ratio.rel_accuracy_bits() > 4 else None

        return settle(ask, _BITS + settle(span, _BITS, budget), budget)
