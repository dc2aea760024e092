"""Where the terms of a run are large, and which of them can be left out."""

from flint import acb, arb, ctx

from faulhaber.digits.run import Run


class Profile:
    """The logarithm of a term's modulus, as a function of a real index i.

    With t + I*y = i + shift, u = log|ratio| and the exponent a + I*b, its derivative is
    u + (a*t + b*y)/(t^2 + y^2). That has the sign of a quadratic in t, so there is at most one
    local maximum, the crest.
    """

    def __init__(self, run: Run) -> None:
        self._exponent, self._shift = run.exponent.ball(), run.shift.ball()
        growth = abs(run.ratio.ball()).log()
        self._growth, self._doubt = growth.mid(), arb(0, growth.rad())
        self._crest = self._find_crest()

    def _find_crest(self) -> arb | None:
        a, b, u, y = self._exponent.real, self._exponent.imag, self._growth, self._shift.imag
        if u.is_zero():
            return None if a.is_zero() else -b * y / a - self._shift.real
        last = y * (b + u * y)
        discriminant = a * a - 4 * u * last
        if discriminant < 0 or (u > 0 and a >= 0):
            return None
        root = discriminant.nonnegative_part().sqrt()
        return (2 * last / (root - a) if a < 0 else (a + root) / (-2 * u)) - self._shift.real

    def _at(self, i: int | arb) -> arb:
        return self._growth * i + (self._exponent * (self._shift + i).log()).real

    def highest(self, low: int, high: int) -> arb:
        """Return an upper bound on the profile from `low` to `high`."""
        top = self._at(low).upper().max(self._at(high).upper())
        if self._crest is not None and not (self._crest < low or self._crest > high):
            top = top.max(self._at(self._crest).upper())
        return (top + self._doubt * high).upper()

    def _summit(self, low: int, high: int) -> int:
        places = [low, high]
        if self._crest is not None and low < self._crest < high:
            places.append(int(self._crest.mid().floor().fmpz()))
        return max(places, key=lambda i: self._at(i).mid())

    def window(self, first: int, stop: int) -> tuple[int, int, acb]:
        """Return the range of the terms that matter, and a ball for the sum of the rest."""
        level = self.highest(first, stop - 1)
        threshold = (level - arb(2).log() * (ctx.prec + (stop - first).bit_length())).lower()
        low = high = self._summit(first, stop - 1)
        while low > first and not self.highest(first, low - 1) <= threshold:
            low = max(first, low - 1 - (high - low) // 4)
        summit = high
        while high < stop and not self.highest(high, stop - 1) <= threshold:
            high = min(stop, high + 1 + (high - summit) // 4)
        return low, high, disk(threshold.exp() * (stop - first - (high - low)))


def disk(radius: arb) -> acb:
    """Return a ball that holds every complex number of at most this modulus."""
    return acb(arb(0, radius), arb(0, radius))
