"""The seven forms, by name."""

from collections.abc import Callable
from functools import partial

from faulhaber.core.errors import FaulhaberError
from faulhaber.forms.central import central
from faulhaber.forms.expanded import expanded
from faulhaber.forms.factored import factored
from faulhaber.forms.layout import Layout
from faulhaber.forms.stirling import stirling
from faulhaber.forms.subject import Subject, recognised
from faulhaber.forms.triangular import triangular

_WRITERS: dict[str, Callable[[Subject, str], Layout]] = {
    "expanded": expanded,
    "factored": factored,
    "faulhaber": partial(triangular, halved=True),
    "jacobi": partial(triangular, halved=False),
    "central": central,
    "stirling": partial(stirling, rising=False),
    "stirling-rising": partial(stirling, rising=True),
}
FORMS = tuple(_WRITERS)


def write(form: str, subject: Subject, letter: str = "n") -> Layout:
    """Return the subject in one of the `FORMS`, as a formula in `letter`.

    >>> from faulhaber.forms.subject import PowerSum
    >>> write("faulhaber", PowerSum(5, 1)).coefficients
    {2: -1/3, 3: 4/3}
    """
    if form not in _WRITERS:
        raise FaulhaberError(f"form must be one of {', '.join(FORMS)}, not {form!r}.")
    return _WRITERS[form](subject if form == "expanded" else recognised(subject), letter)
