"""Whole sums: the definition where it is within reach, and identities beyond."""

import math
import subprocess
import sys
from itertools import accumulate, product

import pytest
from flint import fmpq, fmpq_poly
from hypothesis import assume, given, settings
from hypothesis import strategies as st

from faulhaber.algebra.progression import RationalProgression, RationalTerm, powers
from faulhaber.core import progress
from faulhaber.core.errors import FaulhaberError, LimitError
from faulhaber.exact.polynomials import geometric_antidifference
from faulhaber.exact.values.choose import value as exact_value
from faulhaber.modular import choose
from faulhaber.modular.choose import residue

P, FAR, GOOGOL = 998244353, 10**18, 10**100
M89, M107 = 2**89 - 1, 2**107 - 1  # Primes.
HALF = fmpq(1, 2)


def term(m, slope=1, offset=1, ratio=1, poly=(1,), scale=()):
    return RationalTerm(fmpq_poly(list(poly)), fmpq(ratio), fmpq(slope), fmpq(offset), m, scale)


def total(length, *terms, repeat=1):
    return RationalProgression(terms, length, repeat)


def definition(progression):
    def f(j):
        return sum(
            math.prod((base**times for base, times in scale), start=poly(j))
            * ratio**j
            * (slope * j + offset) ** m
            for poly, ratio, slope, offset, m, scale in progression.terms
        )

    _, length, repeat = progression
    if not repeat:
        return fmpq(f(length - 1))
    if length >= 0:
        values = [fmpq(0), *map(f, range(length))]
        for _ in range(repeat):
            values = list(accumulate(values))
        return values[length]
    values = [f(-1 - i) for i in range(-length)]
    for _ in range(repeat):
        values = [0, *accumulate(-value for value in values)]
    return fmpq(values[-length])


def without_exact_value(progression, modulus):
    return choose.without_exact_value(progression, modulus).run()


def reduced(value, modulus):
    return value.p * pow(int(value.q), -1, modulus) % modulus


def test_every_small_modulus():
    for n, m, repeat in product([-9, -1, 0, 1, 2, 5, 70], range(5), range(3)):
        progression = powers(n, m, repeat)
        value = definition(progression)
        for modulus in range(1, 65):
            assert without_exact_value(progression, modulus) == value.p % modulus


AWKWARD = st.sampled_from([1, 1, 1, -1, 2, 3, 4, -6, 7, M89, M89 + 1])
FRACTIONS = st.builds(fmpq, AWKWARD, st.just(1) | AWKWARD)
SHAPES = {
    "slope": FRACTIONS,
    "offset": FRACTIONS | st.just(0),
    "poly": st.lists(FRACTIONS, max_size=3),
    "scale": st.just(()) | st.tuples(st.tuples(FRACTIONS, st.integers(-2, 60))),
}
TERMS = st.builds(term, st.integers(0, 20), ratio=FRACTIONS, **SHAPES) | st.builds(
    term, st.integers(-3, -1), ratio=st.sampled_from([1, -1]), **SHAPES
)
MODULI = st.lists(st.sampled_from([2, 3, 7, 25, 2**32, P, 2**61 - 1, M89, M107]), max_size=3)


@settings(max_examples=200)
@given(st.lists(TERMS, max_size=2), st.integers(-60, 60), st.integers(0, 4), MODULI.map(math.prod))
def test_any_rational_sum(terms, length, repeat, modulus):
    progression = total(length, *terms, repeat=repeat)
    try:
        value = definition(progression)
    except ZeroDivisionError:
        assume(False)
    # The modular methods leave to the exact value a reciprocal of a large prime's multiple.
    complete = modulus % M89 or all(one.exponent >= 0 for one in terms)
    for method in [residue, without_exact_value] if complete else [residue]:
        if value.q.gcd(modulus) == 1:
            assert method(progression, modulus) == reduced(value, modulus)
        else:
            with pytest.raises(FaulhaberError, match="its denominator is not invertible"):
                method(progression, modulus)


SMALL_RATIOS = st.sampled_from(["1/2", "-1/2", "2/3", "-6/7", "3/25", "1/8", f"1/{M89 + 1}"]).map(
    fmpq
)


@settings(max_examples=150)
@given(
    st.lists(st.builds(term, st.integers(0, 20), ratio=SMALL_RATIOS, **SHAPES), max_size=2),
    MODULI.map(math.prod),
)
def test_any_infinite_sum(terms, modulus):
    progression, value = total(None, *terms), fmpq(0)
    for poly, ratio, slope, offset, m, scale in terms:
        tail = geometric_antidifference(poly * fmpq_poly([offset, slope]) ** m, ratio)
        value -= math.prod((base**times for base, times in scale), start=tail(-1) / ratio)
    assert exact_value(progression) == value
    complete = all((one.ratio - 1).p.gcd(modulus) == 1 for one in terms)
    for method in [residue, without_exact_value] if complete else [residue]:
        if value.q.gcd(modulus) == 1:
            assert method(progression, modulus) == reduced(value, modulus)
        else:
            with pytest.raises(FaulhaberError, match="its denominator is not invertible"):
                method(progression, modulus)


@pytest.mark.parametrize("modulus", [P, 2**61 - 1, 1009**2 * 64, 1201])
@pytest.mark.parametrize(("slope", "offset"), [(1, 0), (1, 5), (1, 10**6), (3, 2)])
def test_infinite_sums_of_high_degree(modulus, slope, offset):
    progression = total(None, term(1200, slope, offset, ratio=fmpq(2, 7), poly=[3, 1]))
    assert without_exact_value(progression, modulus) == reduced(exact_value(progression), modulus)


def test_an_infinite_sum_is_its_first_terms_and_its_tail():
    def tail(first):
        scale = ((HALF, first),)
        return residue(total(None, term(10**5, offset=first, ratio=HALF, scale=scale)), P)

    assert (tail(0) - tail(FAR)) % P == residue(total(FAR, term(10**5, 1, 0, HALF)), P)


def test_reciprocals_up_to_a_large_prime():
    p = 10**8 + 7
    assert residue(powers(p - 3, -1, 1), p) == residue(powers(p - 3, p - 2, 1), p) == (p + 3) // 2
    assert residue(powers(p // 2, -1, 1), p) == (2 - pow(2, p, p * p)) // p % p  # Eisenstein.
    assert residue(powers(p - 1, -1, 1), p * p) == 0  # Wolstenholme.


@pytest.mark.parametrize("repeat", [1, 3])
@pytest.mark.parametrize("n", [FAR, -FAR, 10**400])
@pytest.mark.parametrize(
    ("one", "modulus"),
    [
        (term(GOOGOL), 2**64),
        (term(GOOGOL, ratio=3), 10**9 * 101**2),
        (term(20001), 2**32 * 19997 * (2**61 - 1)),
        (term(300, slope=3, ratio=M89 + 1), M89**2 * M107),
        (term(-GOOGOL, slope=10, offset=3, ratio=-1), 10**20),
    ],
)
def test_neighbouring_sums_differ_by_the_sum_below(one, modulus, n, repeat):
    def at(length, repeat):
        return residue(total(length, one, repeat=repeat), modulus)

    assert (at(n, repeat) - at(n - 1, repeat)) % modulus == at(n, repeat - 1)


def test_exponents_reduce_by_fermat():
    assert residue(powers(FAR, 5 * (P - 1), 1), P) == (FAR - FAR // P) % P
    assert residue(powers(FAR, M107 + 2, 1), M107) == (FAR * (FAR + 1) // 2) ** 2 % M107


@pytest.mark.parametrize("modulus", [10**9, P])
def test_huge_repeats(modulus):
    assert (
        without_exact_value(powers(300, 1, GOOGOL), modulus)
        == math.comb(GOOGOL + 300, 299) % modulus
    )
    assert without_exact_value(powers(FAR, 1, 999), modulus) == math.comb(FAR + 999, 1000) % modulus


def test_denominators_that_cancel_far_out():
    n = 10**30 + 5
    triangular = term(0, poly=[1, 3 * HALF, HALF])
    assert without_exact_value(total(n, triangular), 2**32) == math.comb(n + 2, 3) % 2**32
    doubled = term(1, ratio=HALF, scale=((fmpq(2), n - 1),))  # k * 2^(n - k)
    assert residue(total(n, doubled), 10**9) == (pow(2, n + 1, 10**9) - n - 2) % 10**9
    telescoping = total(FAR, term(-1), term(-1, offset=2, poly=[-1]))
    assert residue(telescoping, 72) == reduced(fmpq(FAR, FAR + 1), 72)


def test_harmonic_numbers_whose_denominator_loses_a_prime():
    assert without_exact_value(powers(2390, -1, 1), 49) == reduced(fmpq.harmonic(2390), 49)


@pytest.mark.parametrize(
    "progression",
    [
        powers(FAR, -1, 1),
        total(FAR, term(GOOGOL, slope=HALF, offset=HALF)),
        total(FAR, term(3, ratio=HALF)),
    ],
)
def test_a_far_sum_is_shown_to_have_no_residue(progression):
    with pytest.raises(FaulhaberError, match="its denominator is not invertible modulo 2"):
        residue(progression, 12)


def test_a_doubt_is_not_called_a_missing_inverse():
    zero = total(2 * FAR + 1, term(GOOGOL + 1, slope=HALF, offset=-FAR // 2))
    with pytest.raises(LimitError, match=r"a term of the sum is not invertible.*past the limit"):
        residue(zero, 4)


def test_a_multiple_of_the_modulus_is_not_dropped_where_a_reciprocal_cancels_it():
    progression = total(5, term(-1, offset=M89, poly=[M89]))  # Its first term is 1.
    assert residue(progression, M89) == 1
    with pytest.raises(ZeroDivisionError):
        without_exact_value(progression, M89)


def test_a_pole_is_named():
    with pytest.raises(FaulhaberError, match="pole"):
        without_exact_value(powers(-FAR, -1, 1), 7)


@pytest.mark.parametrize(
    ("progression", "modulus"),
    [
        (powers(FAR, 10**12, 1), 2**61 - 1),
        (powers(10**400, 10**400, 10**400), 10**400),
        (powers(FAR, -2, 1), M107),
    ],
)
def test_long_jobs_are_refused_with_an_estimate(progression, modulus):
    with pytest.raises(LimitError, match=r"the residue would (take|need) .* \(the limit"):
        residue(progression, modulus)


def test_a_long_job_reports_its_progress():
    class Watcher:
        expect, advance = (expected := []).append, (fractions := []).append

    with progress.watched_by(Watcher()):
        assert residue(powers(FAR, 10**7, 1), P) == 357755880
    assert Watcher.expected
    assert 0 < Watcher.fractions[-2] < Watcher.fractions[-1] == 1
    assert Watcher.fractions == sorted(Watcher.fractions)


def test_residues_need_no_numpy():
    script = (
        "import sys\nsys.modules['numpy'] = None\nimport faulhaber as fh\n"
        f"print(fh.power_sum(10**18, 20000, mod={P}), fh.Sum('k^9000/2^k', stop='inf').mod({P}))"
    )
    done = subprocess.run([sys.executable, "-c", script], check=True, capture_output=True)
    weighted = total(None, term(9000, offset=0, ratio=HALF))
    expected = [residue(powers(FAR, 20000, 1), P), residue(weighted, P)]
    assert list(map(int, done.stdout.split())) == expected


def test_small_jobs_do_not_load_numpy():
    script = (
        "import sys, faulhaber as fh\n"
        "fh.power_sum(10**18, 300, mod=998244353), fh.power_sum(10**18, 10**100, mod=10**9)\n"
        "sys.exit('numpy' in sys.modules)"
    )
    assert subprocess.run([sys.executable, "-c", script], check=False).returncode == 0
