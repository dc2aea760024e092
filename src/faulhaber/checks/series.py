"""Check an asymptotic series: far out, what it misses has to keep within its O term."""

from contextlib import suppress

from flint import arb, fmpq

from faulhaber.algebra import write
from faulhaber.checks.balls import Balls, settle
from faulhaber.checks.digits import bits_of, matches
from faulhaber.checks.points import Point
from faulhaber.checks.verdict import Budget, Outcome, OutOfReachError, Verdict, verdict
from faulhaber.core import build
from faulhaber.core.state import precision
from faulhaber.core.tree import Expr, Num, Op, Sigma, Sym, bound_letters, letters, substitute
from faulhaber.results.approximation import Approximation
from faulhaber.results.series import Series
from faulhaber.series import writing

_NEAR, _FAR = 10, 30  # Powers of ten: n over the size of the exponents.
_SLACK = 1000  # How far the error may outgrow the O term. A wrong term does so by 10^20.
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
    with suppress(OutOfReachError):
        agrees = misfit.is_small(Budget(_QUICK), differences=False)
        return verdict(agrees, f"comparing the series with the sum {where}")
    agrees = misfit.is_small(Budget(), differences=True)
    method = f"comparing the growth of the series with the summand {where}"
    return verdict(agrees, method, but="its constant is not confirmed")


def _decimals_match(series: Series) -> bool:
    def match(number: Approximation, exact: Expr) -> bool:
        return settle(
            lambda balls: matches(balls.value(exact, {}), number), bits_of(number), Budget()
        )

    return all(
        match(shown, write.tree(term.coefficient))
        for (shown, _), term in zip(series.terms, series._expansion.terms, strict=True)
        if isinstance(shown, Approximation)
    )


class _Misfit:
    """The printed series, with its decimals exact: their rounding would hide the small terms."""

    def __init__(self, sigma: Sigma, series: Series) -> None:
        self.sigma, self.n = sigma, series._letter
        _, *others = series._rows()
        where = [row[1] for row in others if row[0] == "where " and isinstance(row[1], Op)]
        x, definition = where[0].args if where else (Sym(self.n), Sym(self.n))
        whole = substitute(
            writing.series(series._expansion, x, write.tree), {str(x.label[0]): definition}
        )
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
        exponents = [write.tree(exponent) for _, exponent in series._expansion.powers]

        def digits(balls: Balls) -> int:
            size = sum((abs(balls.value(x, self.point)) for x in exponents), arb(1))
            return int(float(size.log_base(10)))

        self.scale = settle(digits, _BITS, Budget())

    def is_small(self, budget: Budget, *, differences: bool) -> bool:
        first = 10 ** (self.scale + _NEAR)  # An oscillating error may vanish at one place.
        places = first, 3 * first, 10 ** (self.scale + _FAR)
        *near, far = (self._relative(n, budget, differences) for n in places)
        if not self.orders:
            return all(ratio.contains(0) for ratio in (*near, far))
        with precision(_BITS):
            return not far.lower() > _SLACK * max(ratio.upper() for ratio in near)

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
