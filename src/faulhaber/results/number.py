"""An exact value or a residue, as the command prints it. In Python these are plain numbers."""

from dataclasses import dataclass
from typing import Any

from flint import fmpq, fmpz

from faulhaber.core.tree import Num
from faulhaber.render.rows import Row
from faulhaber.results.base import Result


@dataclass(frozen=True, repr=False)
class Number(Result):
    value: fmpq
    modulus: int | None = None

    def _rows(self) -> list[Row]:
        return [(Num(self.value),)]

    def _json(self) -> dict[str, Any]:
        if self.modulus is None:
            return {"kind": "value", "value": str(self.value)}
        return {"kind": "residue", "value": str(self.value), "modulus": str(fmpz(self.modulus))}
