"""Arithmetic on arrays, against Python's integers."""

import math
import random

import numpy as np
import pytest
from flint import fmpz

from faulhaber.modular.lanes import powers
from faulhaber.modular.lanes.ring import ring_of

MODULI = [2, *(2**bits + d for bits in (31, 32, 48, 63, 64) for d in (-1, 0, 1))]


def residues(ring, numbers):
    return np.concatenate([ring.constant(number) for number in numbers])


@pytest.mark.parametrize("modulus", MODULI)
def test_operations_at_extreme_and_random_residues(modulus):
    rng, ring = random.Random(modulus), ring_of(fmpz(modulus))
    extremes = [value % modulus for value in (0, 1, -1, -2, modulus // 2, 2**32 - 1, 2**32)]
    pairs = [(x, y) for x in extremes for y in extremes]
    pairs += [(rng.randrange(modulus), rng.randrange(modulus)) for _ in range(500)]
    x, y = (residues(ring, side) for side in zip(*pairs, strict=True))
    assert ring.times(x, y).tolist() == [a * b % modulus for a, b in pairs]
    assert ring.add(x, y).tolist() == [(a + b) % modulus for a, b in pairs]
    assert ring.dot(x, x, y, y).tolist() == [(a * a + b * b) % modulus for a, b in pairs]
    assert ring.power(x, 10**30).tolist() == [pow(a, 10**30, modulus) for a, _ in pairs]
    assert ring.total(x[:, None]).tolist() == [sum(a for a, _ in pairs) % modulus]


@pytest.mark.parametrize("modulus", [49, 2**31, 2**61 - 1, 10**30])
@pytest.mark.parametrize("last", [0, 1, 2, 9, 25, 1000])
def test_table_of_powers(modulus, last):
    table = powers.table(ring_of(fmpz(modulus)), 11, last)
    assert table[: last + 1].tolist() == [k**11 % modulus for k in range(last + 1)]


@pytest.mark.parametrize("modulus", [998244353, 10**8, 10**8 + 7, 300007, 299993, 1000003])
@pytest.mark.parametrize("m", [5, 6])
def test_table_of_many_blocks(modulus, m):
    ring = ring_of(fmpz(modulus))
    table = powers.table(ring, m, 300006)
    assert np.array_equal(table, ring.power(ring.progression(0, 1, len(table)), m))


@pytest.mark.parametrize("width", [1, 2, 3, 6, 7, 20])
def test_window_products(width):
    ring = ring_of(fmpz(10007))
    products = powers.window_products(ring, ring.progression(5, 1, 20), width)
    assert products.tolist() == [
        math.perm(5 + i + width - 1, width) % 10007 for i in range(21 - width)
    ]
