"""What `harmonic` takes, what it gives at the edges, and what it refuses."""

import math
import subprocess
import sys
from collections import deque
from decimal import Decimal
from fractions import Fraction
from itertools import product

import numpy as np
import pytest
import sympy

from faulhaber.core.errors import FaulhaberError, LimitError
from faulhaber.floats.harmonic import harmonic

INF, NAN = math.inf, math.nan


@pytest.mark.parametrize(
    ("start", "n", "s", "expected"),
    [
        (1, 2.9, 1, 1.5),
        (1.1, 2, 1, 0.5),
        (1, 0, 1, 0),
        (1, -INF, 1, 0),
        (INF, INF, 2, 0),
        (1, INF, 1, INF),
        (1, INF, -3, INF),
        (1, 1e300, -1, INF),
        (1e300, 1e300, -2, INF),
        (1e300, 1e300, -1, 1e300),
        (1, 10**400, 0, INF),
        (1, 10**400, INF, 1),
        (2, 1e9, INF, 0),
        (1, 1, -INF, 1),
        (1, 2, -INF, INF),
        (1, 2, -1023, 2.0**1023),
        (NAN, 5, 1, NAN),
        (1, NAN, 1, NAN),
        (1, 0, NAN, NAN),
        (0, 5, 1, INF),
        (0, 5, 0, 6),
        (-0.5, 4, -1, 10),
        (-1, 5, -0.5, NAN),
        (-INF, INF, -1, NAN),
        (-INF, 3, -1, -INF),
        (-(10**30), 10**30 + 1, -1, 1e30),
    ],
)
def test_edges(start, n, s, expected):
    np.testing.assert_allclose(harmonic(n, s, start=start), expected, rtol=1e-15)
    for copies in (1, 300):
        np.testing.assert_allclose(harmonic([n] * copies, s, start=start), expected, rtol=1e-15)


def test_terms_below_one_are_those_of_numpy():
    cases = list(product(range(-13, 3), range(-13, 14), [-3, -2, -0.5, 0, 1, 2, 2.5]))
    with np.errstate(all="ignore"):
        expected = [np.sum(np.arange(a, b + 1.0) ** -float(s)) for a, b, s in cases]
    start, n, s = zip(*cases, strict=True)
    np.testing.assert_allclose(harmonic(n, s, start=start), expected, rtol=1e-14)
    np.testing.assert_allclose([harmonic(b, s, start=a) for a, b, s in cases], expected, rtol=1e-14)


TENS = [10, 10.5, "2*5", "1e1", "pi^2 + 1", Fraction(21, 2), Decimal("10.5"), np.array(10)]
TENS += [np.uint8(10), np.float32(10), sympy.Integer(10), sympy.Rational(21, 2), sympy.Float(10.5)]


@pytest.mark.parametrize("n", TENS, ids=repr)
def test_every_kind_of_number_gives_a_float(n):
    assert type(harmonic(n, -1)) is float
    assert harmonic(n, -1) == 55


def test_every_kind_of_number_in_a_list():
    assert harmonic(TENS[:7], "-1").tolist() == [55] * 7
    assert harmonic(4, ["-1", Fraction(-2)], start=[Decimal(2), 3]).tolist() == [9, 25]


@pytest.mark.parametrize("n", ["inf", Decimal("inf"), sympy.oo, np.float32("inf")], ids=repr)
def test_every_kind_of_infinity(n):
    assert harmonic(n, 2) == pytest.approx(math.pi**2 / 6, rel=1e-15)


def test_long_bounds_are_not_rounded_on_the_way_in():
    assert harmonic([10**18 + 3, 1.5], 0, start=10**18).tolist() == [4, 0]
    assert harmonic("pi*10^20 + 5", 0, start="pi*10^20") == 5


@pytest.mark.parametrize("kind", [lambda r: r, deque, lambda r: [r]])
@pytest.mark.parametrize("edge", [2**63, 2**64])
def test_ranges_across_the_end_of_a_word_are_exact(edge, kind):
    found = harmonic(kind(range(edge - 2, edge + 2)), 0, start=edge - 3)
    assert found.ravel().tolist() == [2, 3, 4, 5]


def test_a_long_float_keeps_its_bits():
    start = 2 ** np.finfo(np.longdouble).nmant
    n = np.longdouble(start) + 3
    assert harmonic(n, 0, start=start) == harmonic(np.array([n]), 0, start=start)[0] == 4
    assert harmonic(np.nextafter(np.longdouble(3), 0), 0) == 2
    assert harmonic(np.array([np.inf, 2], np.longdouble), np.longdouble(1)).tolist() == [INF, 1.5]


def test_masks_carry_over():
    n, s = np.ma.array([2, 3, None], mask=[0, 0, 1]), np.ma.array([[0], [-1]], mask=[[1], [0]])
    assert harmonic(n, s).tolist() == [[None] * 3, [3, 6, None]]
    assert harmonic(3, 0, start=n).tolist() == [2, 1, None]
    assert harmonic([n, [1, np.ma.masked, 4]], 0).tolist() == [[2, 3, None], [1, None, 4]]
    assert harmonic(np.ma.masked) is harmonic(5, np.ma.masked) is np.ma.masked
    assert harmonic(np.ma.array(2)) == 1.5
    assert type(harmonic([2])) is np.ndarray


class Index(tuple):
    """As much of the labels of pandas and xarray as `harmonic` looks at."""

    equals = tuple.__eq__


def labelled(library, values, **axes):
    indexes = {name: Index(labels) for name, labels in axes.items() if labels}
    members = {"axes": [*indexes.values()], "dims": tuple(axes), "indexes": indexes}
    return type("Labelled", (list,), {"__module__": f"{library}.core", **members})(values)


@pytest.mark.parametrize("library", ["pandas", "xarray"])
def test_labels_must_agree(library):
    n = labelled(library, [2, 3], x="ab")
    assert harmonic(n, labelled(library, [0, -1], x="ab")).tolist() == [2, 6]
    assert harmonic(n, [0, -1]).tolist() == [2, 6]
    with pytest.raises(FaulhaberError, match="n and s have different labels"):
        harmonic(n, labelled(library, [0, -1], x="ba"))
    with pytest.raises(FaulhaberError, match="n and start have different labels"):
        harmonic(n, start=labelled(library, [[1, 1], [2, 2]], x="ab", y="cd"))


def test_named_axes_must_agree():
    with pytest.raises(FaulhaberError, match="different labels"):
        harmonic(labelled("xarray", [2, 3], x=None), labelled("xarray", [0, 1], y=None))


def test_a_short_float_means_its_bits():
    assert (
        harmonic(99, np.float32(0.1)) == harmonic(99, float(np.float32(0.1))) != harmonic(99, 0.1)
    )


def test_broadcasting():
    n, s, start = np.array([10, 1000], np.int16), np.array([[0.5], [2]]), [[[1]], [[3]], [[40]]]
    found = harmonic(n, s, start=start)
    assert (found.shape, found.dtype) == ((3, 2, 2), np.float64)
    expected = np.vectorize(lambda n, s, start: harmonic(n, s, start=start))(n, s, start)
    np.testing.assert_allclose(found, expected, rtol=2e-15)
    assert harmonic([], 2).shape == (0,)
    assert harmonic(np.empty((0, 1)), [1, 2]).shape == (0, 2)
    assert harmonic(range(300), [[2]]).shape == (1, 300)


def test_arguments_and_numpy_settings_are_left_alone():
    n = np.linspace(-5, 1e300, 500)
    n.flags.writeable = False
    with np.errstate(all="raise"):
        assert harmonic(n, -3)[-1] == INF
        assert set(np.geterr().values()) == {"raise"}


@pytest.mark.parametrize("wrong", [None, 1j, [1j], [None], {1: 2}, {1}, b"1"], ids=repr)
def test_wrong_types(wrong):
    for arguments in ({"n": wrong}, {"n": 5, "s": wrong}, {"n": 5, "start": wrong}):
        with pytest.raises(TypeError, match=rf"^{list(arguments)[-1]} "):
            harmonic(**arguments)


@pytest.mark.parametrize(
    ("n", "s", "message"),
    [("x", 1, "real"), (5, "I", "real"), ([1, 2], [1, 2, 3], "shapes"), ([[1], [1, 2]], 1, "rows")],
)
def test_wrong_values(n, s, message):
    with pytest.raises(FaulhaberError, match=message):
        harmonic(n, s)


@pytest.mark.parametrize(("n", "s"), [(range(10**30), 1), (np.ones((10**5, 1)), np.ones(10**5))])
def test_a_result_too_large_to_hold_is_refused(n, s):
    with pytest.raises(LimitError):
        harmonic(n, s)


def test_single_numbers_need_no_numpy():
    script = (
        "import sys; from faulhaber.floats.harmonic import harmonic;"
        "harmonic(10**9, 0.5); harmonic('10^400'); sys.exit('numpy' in sys.modules)"
    )
    subprocess.run([sys.executable, "-c", script], check=True)
