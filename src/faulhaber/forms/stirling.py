"""The `stirling` form, in C(n+r, k+r), and the `stirling-rising` form, in C(n+k+r-1, k+r).

Summing once more raises r and leaves the coefficients as they are, so a sum of powers has those
of n^m itself: k! {m,k}, with the sign (-1)^(m-k) in the rising form.
"""

from faulhaber.algebra.newton import differences
from faulhaber.forms.binomials import Binomials, Element
from faulhaber.forms.layout import Layout, nonzero
from faulhaber.forms.subject import PowerSum, Subject, convertible


def stirling(subject: Subject, letter: str, *, rising: bool) -> Layout:
    """Return the subject in falling or rising binomials."""
    r, first = subject.repeat, -subject.repeat
    # C(n, 0) is the one falling binomial whose sum is not the next: it is C(n + 1, 1) - 1.
    if isinstance(subject, PowerSum) and (subject.exponent or rising):
        subject, first = PowerSum(subject.exponent, 0), 0
    poly = convertible(subject, 6)
    nodes = range(0, -len(poly), -1) if rising else range(first, first + len(poly))
    terms = nonzero(differences(poly, nodes), first)
    elements = ((Element(k, k + r - 1 if rising else r, k + r), c) for k, c in terms)
    return Binomials(letter, tuple(elements))
