"""The seven forms, by name."""

from importlib import import_module
from typing import Any

from faulhaber.forms.layout import Layout
from faulhaber.forms.subject import Subject, recognised

# The module of each form, whose function of the same name writes it, and that function's options.
# A module is imported when it is needed, since together they would slow every start.
_WRITERS: dict[str, tuple[str, dict[str, Any]]] = {
    "expanded": ("expanded", {}),
    "factored": ("factored", {}),
    "faulhaber": ("triangular", {"halved": True}),
    "jacobi": ("triangular", {"halved": False}),
    "central": ("central", {}),
    "stirling": ("stirling", {"rising": False}),
    "stirling-rising": ("stirling", {"rising": True}),
}
FORMS = tuple(_WRITERS)


def write(form: str, subject: Subject, letter: str = "n") -> Layout:
    """Return the subject in one of the `FORMS`, as a formula in `letter`.

    >>> from faulhaber.forms.subject import PowerSum
    >>> write("faulhaber", PowerSum(5, 1)).coefficients
    {2: -1/3, 3: 4/3}
    """
    name, options = _WRITERS[form]
    writer = getattr(import_module(f"faulhaber.forms.{name}"), name)
    layout: Layout = writer(
        subject if form == "expanded" else recognised(subject), letter, **options
    )
    return layout
