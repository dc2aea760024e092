import dataclasses
import json
import pickle
from fractions import Fraction

import pytest

import faulhaber as fh

# Highest power first, then the denominator.
VECTORS = {
    "a": """2 153 5304 110160 1526532 14869764 104421616 532797408 1960358400 5063172543 8620174836
        8146458684 1071970326 -5698411560 -4053788856 762615648 1116944640 0 : 17643225600""",
    "A": """42 546 2275 0 -20930 0 230230 0 -2187185 0 16900975 0 -102668780 0 473227300 0
        -1582209629 0 3606964075 0 -5116451522 0 3888034150 0 -1181820455 0 0 : 1092""",
    "b": """15360 140800 802560 3463680 11618112 29700832 55602464 71823360 58453116 25635390
        4272565 : 115""",
    "c": """30720 307200 1926144 9236480 34854336 101831424 222409856 344752128 350718696 205083120
        51270780 : 180""",
    "d": """559104 6150144 42538496 226786560 962881920 3217270784 8217439104 15380761536
        19866995400 16168545000 7090922730 1181820455 : 2275""",
    "e": """86016 1025024 7734272 45357312 213973760 804317696 2347839744 5126920512 7946798160
        8084272500 4727281820 1181820455 : 273""",
}
FIFTH = Fraction(9218232, 419)


@pytest.mark.parametrize(
    ("name", "m", "repeat", "over"),
    [
        ("a", 8, 9, None),
        ("A", 25, 1, None),
        ("b", 22, 1, 2),
        ("c", 23, 1, 3),
        ("d", 24, 1, 2),
        ("e", 25, 1, 3),
    ],
)
def test_each_vector_gives_its_sum(name, m, repeat, over):
    row, denominator = VECTORS[name].split(":")
    vector = getattr(fh.riddle(), name)
    assert vector == tuple(map(int, row.split()))[::-1]
    for n in range(1, 30):
        x, factor = (-n * (n + 1) // 2, fh.power_sum(n, over)) if over else (n, 1)
        numerator = abs(sum(c * x**k for k, c in enumerate(vector)))
        assert numerator * factor == int(denominator) * fh.power_sum(n, m, repeat=repeat)


def test_the_five_numbers():
    answer = fh.riddle()
    assert list(map(str, answer.stated[:4])) == [
        "11781513/283009",
        "5",
        "-50401152/1472501",
        "2336660/30241",
    ]
    assert answer.repaired == (9, 5, 18, 20, FIFTH)
    assert (answer.stated[4], answer.letters, answer.D) == (FIFTH, "IESU", 1092)


def test_only_a_15_makes_the_fifth_whole():
    x = fh.riddle()
    tried = [divmod(x.A[26] * a - x.D + x.a[13] + x.d[11] + x.e[11], 199444) for a in x.a]
    assert [(k, whole) for k, (whole, rest) in enumerate(tried) if not rest] == [(15, 12)]
    assert json.loads(x.render("json"))["x_5_with_a_11_replaced"] == {"a_15": "12"}
    assert "x_5 fails" in str(x)


def test_the_riddle_is_a_value():
    answer = fh.riddle()
    assert {pickle.loads(pickle.dumps(answer)), fh.riddle()} == {answer}
    assert r"\frac{c_{3} - a_{12}}{7924252}" in answer._repr_latex_()
    with pytest.raises(dataclasses.FrozenInstanceError):
        answer.a = ()
