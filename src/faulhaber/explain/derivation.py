"""Faulhaber's way to the sum of k^m: telescope a power of u = n(n + 1), and subtract earlier sums.

An even power then comes from the next odd one, by differentiating with respect to N = u/2.
"""

from collections.abc import Iterator

from flint import fmpq, fmpz

from faulhaber.core import build
from faulhaber.core.numbers import binomial
from faulhaber.core.tree import ONE, Expr, Num, Sigma, Sym, fresh
from faulhaber.explain.lines import difference, equation
from faulhaber.forms.choose import write
from faulhaber.forms.layout import in_powers
from faulhaber.forms.subject import PowerSum
from faulhaber.render.rows import Row
from faulhaber.results.explanation import Section

_HIGHEST_SPELLED_OUT = 25  # Above this exponent, the table of earlier sums would drown the rest.


def growth(p: int) -> dict[int, fmpz]:
    """Return the coefficients of (k(k + 1))^p - ((k - 1)k)^p, highest power first.

    >>> growth(4)
    {7: 8, 5: 8}
    """
    return {2 * p - j: 2 * binomial(p, j) for j in range(1, p + 1, 2)}


def odd_recurrence(m: int) -> tuple[fmpq, dict[int, fmpq]]:
    """Return (c, t) with S(m) = c N^((m + 1)/2) + the sum of t[j] S(j), for odd m.

    >>> odd_recurrence(13)
    (64/7, {11: -5, 9: -3, 7: -1/7})
    """
    p = (m + 1) // 2
    return fmpq(2**p, 2 * p), {j: fmpq(-c, 2 * p) for j, c in growth(p).items() if j < m}


def long_recurrence(m: int) -> tuple[fmpq, dict[int, fmpq]]:
    """Return (c, t) with S(m) = c n^(m + 1) + the sum of t[j] S(j) over all j < m."""
    earlier = {j: (-1) ** (m + 1 - j) * binomial(m + 1, j) for j in reversed(range(m))}
    return fmpq(1, m + 1), {j: fmpq(c, m + 1) for j, c in earlier.items()}


def derivation(m: int, letter: str) -> Section:
    """Return the derivation of 1^m + ... + letter^m, for m >= 1."""
    writer = _Writer(letter)
    rows = [*writer.notation(), *writer.odd(m | 1)]
    if m % 2 == 0:
        rows += writer.even(m)
    if 1 < m <= _HIGHEST_SPELLED_OUT:
        rows += writer.comparison(m)
    return Section("Faulhaber's way", tuple(rows))


class _Writer:
    def __init__(self, letter: str) -> None:
        self.n = Sym(letter)
        self.k, self.m, self.u, self.N, self.S, self.R = (Sym(fresh(x, [letter])) for x in "kmuNSR")

    def sum(self, m: Expr | int) -> Expr:
        return build.call(self.S.name, m)

    def in_triangular(self, m: int) -> Expr:
        return write("faulhaber", PowerSum(m, 1), self.n.name).tree()

    def recurrence(self, lead: fmpq, first: Expr, earlier: dict[int, fmpq]) -> Expr:
        return build.combination([(lead, first), *((c, self.sum(j)) for j, c in earlier.items())])

    def by_earlier_sums(self, m: int) -> Expr:
        lead, earlier = odd_recurrence(m)
        return self.recurrence(lead, build.power(self.N, (m + 1) // 2), earlier)

    def notation(self) -> Iterator[Row]:
        n, k = self.n, self.k
        yield ("Write",)
        every = Sigma(k.name, 1, False, [build.power(k, self.m), ONE, n, ONE])
        yield equation(self.sum(self.m), every)
        yield equation(self.u, build.multiply(n, build.add(n, 1)))
        yield equation(self.N, build.divide(self.u, 2))

    def odd(self, m: int) -> Iterator[Row]:
        k, p = self.k, (m + 1) // 2
        terms, u_power = growth(p).items(), build.power(self.u, p)
        after, before = build.multiply(k, build.add(k, 1)), build.multiply(build.add(k, -1), k)
        yield "The difference of ", u_power, " has odd powers alone:"
        yield equation(
            difference(build.power(after, p), build.power(before, p)),
            build.combination((c, build.power(k, j)) for j, c in terms),
        )
        yield "Add it up for ", k, " from 1 to ", self.n, ". The left side telescopes:"
        yield equation(u_power, build.combination((c, self.sum(j)) for j, c in terms))
        yield equation(self.sum(m), self.by_earlier_sums(m))
        if len(terms) == 1:
            return
        if m <= _HIGHEST_SPELLED_OUT:
            yield ("Lower powers of ", self.u, " give the earlier sums in the same way:")
            for j in range(3, m, 2):
                yield equation(self.sum(j), self.by_earlier_sums(j), self.in_triangular(j))
            yield ("Subtract them:",)
        else:
            yield ("Lower powers of ", self.u, " give the earlier sums. Subtract them:")
        yield equation(self.sum(m), self.in_triangular(m))

    def even(self, m: int) -> Iterator[Row]:
        def derivative(j: Expr | int) -> Expr:
            return build.call(self.R.name, j)

        centre, following = build.add(self.n, fmpq(1, 2)), build.add(self.m, 1)
        multiple = build.multiply(following, self.sum(self.m))
        opening = "For even ", build.call(">", self.m, 0), ", the derivative of "
        yield *opening, self.sum(following), " by ", self.n, " is ", multiple, ","
        yield "as both grow by the same terms and vanish at ", Num(fmpq(-1, 2)), "."
        yield "That of ", self.N, " is ", centre, ", so the derivative by ", self.N, " is"
        yield equation(derivative(self.m), build.divide(multiple, centre))
        yield "Differentiate both expressions for ", self.sum(m + 1), ":"
        (lead, earlier), p = odd_recurrence(m + 1), m // 2
        by_earlier = [(c, derivative(j - 1)) for j, c in earlier.items()]
        odd = write("faulhaber", PowerSum(m + 1, 1)).coefficients or {}
        yield equation(
            derivative(m),
            build.combination([(lead * (p + 1), build.power(self.N, p)), *by_earlier]),
            in_powers(tuple((j - 1, j * c) for j, c in odd.items()), self.N),
        )
        passage = build.divide(build.multiply(centre, derivative(m)), Num(m + 1))
        yield equation(self.sum(m), passage, self.in_triangular(m))

    def comparison(self, m: int) -> Iterator[Row]:
        lead, earlier = long_recurrence(m)
        top = build.power(self.n, m + 1)
        yield "Telescoping ", top, " instead would take every earlier sum:"
        yield equation(self.sum(m), self.recurrence(lead, top, earlier))
