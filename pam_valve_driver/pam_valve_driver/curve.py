"""How far an unloaded muscle contracts at each pressure, and fitting that to measurements."""

import csv
import re
from dataclasses import dataclass
from pathlib import Path

import numpy as np
from numpy.polynomial import polynomial

from emg_runtime.errors import UserError

_DEGREE, _FEWEST_PRESSURES = 6, 4
_BAR = {"bar": 1.0, "mbar": 1e-3, "pa": 1e-5, "kpa": 1e-2, "mpa": 10.0, "psi": 0.0689476}
_MILLIMETRES = {"mm": 1.0, "cm": 10.0, "m": 1000.0}
_HIGHEST_BAR = 10.0
_LAYOUT = "Give two columns: the pressure in bar, and the contraction from rest in mm."


@dataclass(frozen=True)
class Curve:
    """Millimetres from bar. It is never used beyond `highest`, where a polynomial soon turns."""

    coefficients: tuple[float, ...]  # Of P, P², and so on.
    highest: float

    def contraction(self, bar: np.ndarray | float) -> np.ndarray:
        """In metres."""
        return polynomial.polyval(np.clip(bar, 0, self.highest), (0, *self.coefficients)) / 1000

    @property
    def pressures(self) -> np.ndarray:
        """Close enough together to interpolate between."""
        return np.linspace(0, self.highest, 2001)

    @property
    def rises(self) -> bool:
        return bool((np.diff(self.contraction(self.pressures)) > 0).all())


def fit_curve(bar: np.ndarray, millimetres: np.ndarray) -> Curve:
    """The closest polynomial through zero that rises all the way, so that it has an inverse."""
    from scipy.optimize import minimize

    highest, stroke = float(bar.max()), float(millimetres.max())
    # With a term for nearly every pressure, the fit would follow the errors of measurement.
    powers = np.arange(1, min(_DEGREE, len(np.unique(bar[bar > 0])) // 2 + 1) + 1)
    # In an orthonormal basis the fit is the nearest point to `wanted` that keeps the slope up.
    basis, triangle = np.linalg.qr((bar[:, None] / highest) ** powers)
    wanted, to_powers = basis.T @ millimetres / stroke, np.linalg.inv(triangle)
    slopes = powers * np.linspace(0, 1, 201)[:, None] ** (powers - 1) @ to_powers
    found = minimize(
        lambda it: np.square(it - wanted).sum(),
        triangle[:, 0],  # A straight line.
        jac=lambda it: 2 * (it - wanted),
        constraints={"type": "ineq", "fun": lambda it: slopes @ it - 0.02, "jac": lambda _: slopes},
        method="SLSQP",
        options={"ftol": 1e-14, "maxiter": 200},
    )
    coefficients = stroke * (to_powers @ found.x) / highest**powers
    return Curve(tuple(float(f"{it:.9g}") for it in coefficients), highest)


def read_measurements(path: Path) -> tuple[np.ndarray, np.ndarray]:
    """Bar and millimetres from a CSV. A header may order the columns and name other units."""
    lines = path.read_text(encoding="utf-8-sig", errors="replace").splitlines()
    numbered = [(n, it) for n, it in enumerate(lines, 1) if it.strip() and not it.startswith("#")]
    if not numbered:
        raise UserError(f"{path} is empty. {_LAYOUT}")
    delimiter = next((it for it in ";\t," if it in numbered[0][1]), " ")
    table = csv.reader((it for _, it in numbered), delimiter=delimiter, skipinitialspace=True)
    try:
        rows = [(n, cells) for (n, _), cells in zip(numbered, table, strict=False)]
    except csv.Error as error:
        raise UserError(f"{path} is no CSV file. {_LAYOUT}") from error
    columns, units = [0, 1], [1.0, 1.0]
    if any(re.match(r"\s*[A-Za-z]", cell) for cell in rows[0][1]):
        columns, units = _read_header(rows.pop(0)[1])
    values = []
    for number, cells in rows:
        try:
            values.append([float(cells[column].replace(",", ".")) for column in columns])
        except (ValueError, IndexError):
            raise UserError(f"{path}, line {number}: expected two numbers. {_LAYOUT}") from None
    bar, millimetres = (np.reshape(values, (-1, 2)) * units).T
    if problem := _problem(bar, millimetres):
        raise UserError(f"{path}: {problem}. {_LAYOUT}")
    return bar, millimetres


def _read_header(cells: list[str]) -> tuple[list[int], list[float]]:
    words = [re.findall("[a-z]+", cell.casefold()) for cell in cells] + [[], []]

    def column(marks: set[str], otherwise: int) -> int:
        return next((i for i, own in enumerate(words) if marks & set(own)), otherwise)

    pressure = column({"pressure", *_BAR}, 0)
    length = column({"contraction", "shortening", *_MILLIMETRES}, int(pressure == 0))
    units = [
        next((known[word] for word in words[index] if word in known), 1.0)
        for index, known in [(pressure, _BAR), (length, _MILLIMETRES)]
    ]
    return [pressure, length], units


def _problem(bar: np.ndarray, millimetres: np.ndarray) -> str:
    if not np.isfinite([bar, millimetres]).all():
        return "a value is not finite"
    if len(np.unique(bar[bar > 0])) < _FEWEST_PRESSURES:
        return f"a fit needs {_FEWEST_PRESSURES} different pressures above zero"
    if bar.min() < 0 or bar.max() > _HIGHEST_BAR:
        return f"the pressures run from {bar.min():g} to {bar.max():g} bar, which no muscle takes"
    if millimetres.max() <= 0 or np.cov(bar, millimetres)[0, 1] <= 0:
        return "the contraction does not grow with the pressure"
    return ""
