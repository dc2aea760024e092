"""Bernoulli numbers modulo a number, against their exact values."""

import pytest
from flint import fmpq

import faulhaber as fh
from faulhaber.modular import bernoulli

MODULI = [1, 2, 3, 5, 7, 30, 35, 49, 691, 3001, 3011**2, 998244353, 2**64 + 13, 3011 * (2**89 - 1)]


def expected(k, modulus):
    number = fmpq.bernoulli(k)
    if number.q.gcd(modulus) == 1:
        return int(number.p) * pow(int(number.q), -1, modulus) % modulus
    return None


@pytest.mark.parametrize("modulus", MODULI)
def test_tables(modulus):
    fmpq.bernoulli(3012, cache=True)
    numbers = [expected(k, modulus) for k in range(3013)]
    for top in 0, 1, 2, 9, 2997, 2998, 2999, 3000, 3009, 3010, 3012:
        assert bernoulli.table(top, modulus) == numbers[: top + 1]


@pytest.mark.parametrize("modulus", MODULI)
def test_single_numbers(modulus):
    for k in 0, 1, 2, 3, 12, 2998, 3000, 3002, 6020, 20002, 20003:
        bernoulli._TABLES.clear()
        if (residue := expected(k, modulus)) is None:
            with pytest.raises(fh.FaulhaberError, match="not invertible"):
                fh.bernoulli(k, mod=modulus)
        else:
            assert fh.bernoulli(k, mod=modulus) == residue


def test_a_loop_shares_a_table_and_refuses_only_what_it_must():
    p = 10007
    found = [fh.bernoulli(k, mod=p) for k in range(p - 1)]
    assert bernoulli._TABLES.get((p, 14))
    assert found[::500] == [expected(k, p) for k in range(0, p - 1, 500)]
    with pytest.raises(fh.FaulhaberError, match="index 10006 has no residue"):
        fh.bernoulli(p - 1, mod=p)
    assert fh.bernoulli(1, plus=True, mod=p) == 5004


def test_a_far_index_by_two_methods():
    assert fh.bernoulli(10**100 + 2, mod=107) == fh.bernoulli(10**100 + 2, mod=107**2) % 107
    assert fh.bernoulli(200002, mod=998244353) == bernoulli.table(200002, 998244353)[-1]


def test_too_much_is_refused():
    with pytest.raises(fh.LimitError):
        fh.bernoulli(10**15, mod=2**61 - 1)
    with pytest.raises(fh.LimitError):
        bernoulli.table(10**400, 7)
