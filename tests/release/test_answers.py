"""Whatever the first release answered is answered alike, character for character.

Only these may differ: notes on stderr, the bodies of generated code, new members of JSON objects,
and the answers in `corrected.jsonl`. Each line there is [question, answer, reason], and the reason
is a wrong answer, a missing condition, or a simpler spelling of the same constant.
"""

import json
from pathlib import Path

import pytest
from release import asking, questions


def _read(name):
    lines = Path(__file__).with_name(name).read_text(encoding="utf-8").splitlines()
    return {question: answer for question, answer, *_ in map(json.loads, lines)}


RELEASED, CORRECTED = _read("answers.jsonl"), _read("corrected.jsonl")


def _without_new_members(now, then):
    if isinstance(now, dict) and isinstance(then, dict) and "kind" in then:
        return {name: value for name, value in now.items() if name in then}
    return now


def _hold(question, now):
    then = CORRECTED.get(question, RELEASED[question])
    now = _without_new_members(now, then)
    assert now == then, f"if this is a correction: {json.dumps([question, now, 'REASON'])}"


@pytest.mark.parametrize("command", questions.COMMANDS)
def test_command(command):
    _hold(command, asking.answer_to_command(command))


@pytest.mark.parametrize("call", questions.CALLS)
def test_call(call):
    _hold(call, asking.answer_to_call(call))


def test_each_correction_changes_a_released_answer():
    assert [question for question, now in CORRECTED.items() if RELEASED[question] == now] == []
