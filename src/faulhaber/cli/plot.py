"""Draw the error of both truncated series against the number of terms."""

import math
import os
from pathlib import Path
from typing import TYPE_CHECKING, Any

from faulhaber.core.errors import FaulhaberError
from faulhaber.core.extras import load
from faulhaber.core.numbers import brief
from faulhaber.core.state import precision
from faulhaber.results.series import expansion_of
from faulhaber.series.expansion import ExactSeries
from faulhaber.series.values import distances, terms_to_diverge

if TYPE_CHECKING:
    from faulhaber.api.sums import Sum

_MOST_MARKED = 60  # With more points than this, markers would hide the lines.
_LOOKS = {
    "u": {"label": "Knuth's series in u = n(n + 1)", "color": "#1f6fb4", "marker": "o"},
    "n": {"label": "Euler-Maclaurin's series in n", "color": "#d9631e", "marker": "s"},
}


def plot(total: "Sum", n: int, terms: int | None, path: str) -> None:
    """Write the picture for a sum whose one letter is its stop, in the format that `path` names.

    With `terms` None it reaches past the point where the series diverge, if that is affordable.
    """
    if n < 1:
        raise FaulhaberError(f"--plot needs a stop of at least 1, not {brief(n)}.")
    count = terms_to_diverge(expansion_of(total.series(1)), n) if terms is None else terms
    backend = os.environ.pop("MPLBACKEND", None)  # A file needs none, and a bad one is fatal.
    try:
        with load("matplotlib", "plot").rc_context({"text.usetex": False}):
            figure = _figure(path)
            draw(figure.subplots(), [expansion_of(total.series(count, x)) for x in _LOOKS], n)
            figure.savefig(path)
    except FaulhaberError:
        raise
    except OSError as error:
        raise FaulhaberError(f"--plot cannot write {path!r}: {error.strerror or error}.") from None
    except (ValueError, RuntimeError, OverflowError, TypeError) as error:
        raise FaulhaberError(
            f"Matplotlib cannot draw the picture: {error}\nLook at its settings, in matplotlibrc."
        ) from None
    finally:
        if backend is not None:
            os.environ["MPLBACKEND"] = backend


def _figure(path: str) -> Any:
    figure = load("matplotlib.figure", "plot").Figure(figsize=(8, 5), dpi=150, layout="constrained")
    formats = figure.canvas.get_supported_filetypes().keys() - {"pgf"}  # That one needs TeX.
    if Path(path).suffix[1:].lower() not in formats:
        raise FaulhaberError(
            f"--plot needs a file name that ends in .png, .svg, .pdf or the like, not {path!r}."
        )
    return figure


def draw(axes: Any, both: list[ExactSeries], n: int) -> None:
    """Draw one curve for each series. Logarithms are plotted, since errors may pass 1e-308."""
    ticker = load("matplotlib.ticker", "plot")
    for series in both:
        _curve(axes, _log_errors(series, n), _LOOKS[series.variable])
    title = f"Error of the truncated series at n = {_short(n)}"
    if both[0].diverges and len(both[0].terms) < 3 * n:
        title += f"\nBoth diverge after about πn = {_short(n * 355 // 113)} terms"
    axes.set_title(title)
    axes.set_xlabel("terms, apart from the constant and the logarithm")
    axes.set_ylabel("distance from the sum")
    axes.xaxis.set_major_locator(ticker.MaxNLocator(integer=True, min_n_ticks=1))
    axes.yaxis.set_major_locator(ticker.MaxNLocator(integer=True, min_n_ticks=1))
    axes.yaxis.set_major_formatter(lambda power, _: f"$10^{{{power + 0:.12g}}}$")
    axes.grid(alpha=0.3)
    axes.figure.legend(loc="outside lower center", frameon=False)


def _log_errors(series: ExactSeries, n: int) -> list[float]:
    bounds = distances(series, n)
    with precision(64):
        return [-math.inf if gap.is_zero() else float(gap.log_base(10)) for gap in bounds]


def _curve(axes: Any, errors: list[float], look: dict[str, str]) -> None:
    """Draw log10 of the errors after 0, 1, 2, ... terms, and mark where they end or turn."""
    best = min(range(len(errors)), key=errors.__getitem__)
    colour = look["color"]
    if errors[best] == -math.inf:
        verdict = f"exact with {_count(best)}"
        axes.axvline(best, color=colour, linestyle=":")
    elif best < len(errors) - 1:
        verdict = f"best with {_count(best)} (error {_scientific(errors[best])})"
        axes.axvline(best, color=colour, linestyle=":")
    else:
        verdict = f"still improving at {_count(best)} (error {_scientific(errors[best])})"
    marker = look["marker"] if len(errors) <= _MOST_MARKED else ""
    shown = [math.nan if error == -math.inf else error for error in errors]
    label = f"{look['label']}: {verdict}"
    axes.plot(shown, color=colour, marker=marker, markersize=3.5, linewidth=1.2, label=label)


def _count(terms: int) -> str:
    return f"{terms} term{'' if terms == 1 else 's'}"


def _scientific(logarithm: float) -> str:
    power = math.floor(logarithm - math.log10(0.995))  # So that 9.96 becomes 1.0, not 10.0.
    return f"{10 ** (logarithm - power):.1f}e{power}"


def _short(n: int) -> str:
    return f"{n:,}" if n < 10**6 else _scientific(math.log10(n))
