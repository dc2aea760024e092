"""Moments of the binomial, Poisson and hypergeometric distributions, through Stirling's numbers.

With P(j) written as the sum of p_i j(j - 1)...(j - i + 1), and N_i for N(N - 1)...(N - i + 1):

    sum of P(j) binomial(N, j) y^j                =  sum of p_i N_i y^i (1 + y)^(N - i)
    sum of P(j) y^j / j!                          =  sum of p_i y^i e^y
    sum of P(j) binomial(N, j) binomial(M, r - j) =  sum of p_i N_i binomial(N + M - i, r - i)

A term is recognised by its ratio, so n!/(k! (n - k)!) and binomial(2k, k) x^k are of this kind.
"""

from faulhaber.algebra.cases import Case
from faulhaber.algebra.problem import Problem
from faulhaber.families import hypergeometric
from faulhaber.families.hazards import Hazards, recast
from faulhaber.families.hypergeometric.term import divided, guarded, terms_of
from faulhaber.families.moments.vandermonde import convolution
from faulhaber.families.moments.weights import Moment


def rewrite(problem: Problem) -> list[Problem | Case] | None:
    """Sum each term that is such a moment over all of its range but a few places."""
    ours, others = divided(problem)
    cases = {t: Moment(guarded(ours)).case(t) or convolution(t, ours) for t in terms_of(ours)}
    if not any(cases.values()):
        return None
    if any(map(_compares_letters, cases.values())) and hypergeometric.formula(ours):
        return None  # It telescopes, and so needs no guess at which letter is the greater.
    left = (term.written(Hazards(problem)) for term, case in cases.items() if not case)
    return [*filter(None, cases.values()), recast(problem, *left), others]


def _compares_letters(case: Case | None) -> bool:
    bounds = (g.value for g in (case.guards if case else ()) if g[::2] == (">=", "domain"))
    return any(len(x.letters) > 1 for x in bounds)
