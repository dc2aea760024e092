"""What the package sends to the page. The page itself is tested in a browser, from web/."""

import json
from fractions import Fraction
from itertools import accumulate

import pytest

from faulhaber.api.page import rehearsal, replies
from faulhaber.api.request import Request, answer
from faulhaber.core import limits


def shown(summand, **fields):
    """Return all the replies as one object."""
    merged = {"copies": {}}
    for reply in map(json.loads, filter(None, replies(json.dumps({"summand": summand, **fields})))):
        merged["copies"] |= reply.pop("copies", {})
        merged |= reply
    return merged


def test_the_answer_and_its_copies_are_those_of_the_request():
    found = shown("k^5", form="faulhaber")
    assert found["sum"]["lines"] == [[{"latex": r"\sum_{k=1}^{n} k^{5}"}]]
    assert found["answer"]["lines"][1][0] == "where "
    assert {"text": found["answer"]["text"], **found["copies"]} == {
        name: answer(Request("k^5", form="faulhaber", format=name)).text
        for name in ("text", "latex", "python", "c")
    }


def test_the_verdict_of_a_check_is_apart_from_the_notes():
    found = shown("k^1/2", check=True)
    assert (*found["notes"], found["verdict"]) == answer(Request("k^1/2", check=True)).notes


def test_an_error_has_a_place_only_in_the_summand():
    assert shown("k + ?")["place"] == 4
    assert shown("k", stop="n + ?")["place"] is None


def test_a_sum_too_large_for_a_browser_still_has_its_offers():
    found = shown("2^k", stop="10^10")
    assert "installed package" in found["error"]
    assert found["offers"]["kinds"] == ["residue", "digits"]


@pytest.mark.parametrize("summand", ["k^4", "k*x^k", "k^(-1/3)", "k^3 mod 7", "sum(k!, k, 1, 9)"])
def test_every_offer_can_be_taken_up(summand):
    offers = shown(summand)["offers"]
    asking = {
        "residue": {"values": offers["values"], "mod": "101"},
        "digits": {"values": offers["values"], "digits": "50"},
        "series": {"terms": "5"},
        "proof": {"explain": True},
    }
    offered = [{"form": form} for form in offers["forms"]] + [asking[k] for k in offers["kinds"]]
    for fields in [{"values": offers["values"]}, *offered]:
        assert answer(Request(summand, **fields)).text


def test_a_formula_that_is_dear_by_its_estimate_still_has_forms():
    assert shown("k*x^k*y^k")["offers"]["forms"] == ["expanded", "factored"]


def test_no_rehearsed_sum_is_refused():
    assert list(rehearsal())


def test_the_caller_does_not_inherit_the_limits():
    for _ in replies('{"summand": "k"}'):
        assert limits.affordable(seconds=500)


@pytest.mark.parametrize(
    ("summand", "fields", "terms"),
    [
        ("k^2", {}, [k * k for k in range(1, 13)]),
        ("x^k", {"values": {"x": "3", "n": "99"}}, [3**k for k in range(1, 13)]),
        ("1/k", {"start": "3", "stop": "8", "step": "2"}, [Fraction(1, k) for k in (3, 5, 7)]),
        ("x^k", {"start": "0", "stop": "inf"}, [Fraction(1, 2**k) for k in range(12)]),
        ("sum(k, k, 1, n) + 2*sum(1, k, 1, n)", {}, [k + 2 for k in range(1, 13)]),
    ],
)
def test_partial_sums(summand, fields, terms):
    rows, sums = shown(summand, **fields)["partial"]["rows"], list(accumulate(terms))
    assert [Fraction(row["text"]) for row in rows] == sums
    assert [row["height"] for row in rows] == pytest.approx(sums)


def test_partial_sums_stop_at_a_pole_and_complex_ones_are_not_drawn():
    assert [row["label"] for row in shown("1/(k-4)")["partial"]["rows"]] == ["1", "2", "3"]
    assert {row["height"] for row in shown("I*k")["partial"]["rows"]} == {None}
