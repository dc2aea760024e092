"""Record the answers and the pickles of the first release, which the tests beside this hold us to.

git worktree add ../first 3e69039
PYTHONPATH=../first/src:tests python -m release.record
"""

import base64
import json
import lzma
import pickle
from contextlib import suppress
from pathlib import Path

from release import asking, questions

import faulhaber

HERE = Path(__file__).parent


def _pickles(call):
    """Return a fresh object under three protocols, and one that has been used and holds caches."""
    value = asking.value_of(call)
    found = [pickle.dumps(value, protocol) for protocol in (2, 5)]
    with suppress(TypeError, NotImplementedError):  # The oldest protocol served only some.
        found.append(pickle.dumps(value, 0))
    asking.described(value)
    for name in ("terms", "constant", "log", "stated", "repaired"):
        getattr(value, name, None)
    return [base64.b16encode(data).decode() for data in (*found, pickle.dumps(value, 4))]


def record():
    if not Path(faulhaber.__file__).with_name("numeric").is_dir():
        raise SystemExit(f"{faulhaber.__file__} is not the first release.\n{__doc__}")
    answers = {command: asking.answer_to_command(command) for command in questions.COMMANDS}
    answers |= {call: asking.answer_to_call(call) for call in questions.CALLS}
    lines = (json.dumps(pair, ensure_ascii=False) + "\n" for pair in answers.items())
    (HERE / "answers.jsonl").write_text("".join(lines), encoding="utf-8")
    pickles = {call: _pickles(call) for call in questions.OBJECTS}
    (HERE / "pickles.json.xz").write_bytes(lzma.compress(json.dumps(pickles).encode()))


if __name__ == "__main__":
    record()
