"""Least squares at every node, each on the frames in which it has a valid vector."""

from dataclasses import dataclass

import numpy as np

from tankstats.series import Floats

_WORST_CONDITION = 1e4


@dataclass(frozen=True)
class NormalEquations:
    """They add over frames and runs. The first term of the basis is constant."""

    matrix: Floats
    """Over (row, column, term, term)."""
    projections: Floats
    """Over (quantity, term, row, column)."""
    squares: Floats
    """Over (quantity, row, column)."""

    @classmethod
    def of(cls, basis: Floats, values: Floats) -> "NormalEquations":
        """`basis` is over (term, frame), and `values` over (quantity, frame, row, column)."""
        terms, (quantities, frames, *grid) = len(basis), values.shape
        valid = np.isfinite(values[0]).reshape(frames, -1)
        present = np.where(valid, values.reshape(quantities, frames, -1), 0.0)
        matrix = valid.T.astype(np.float64) @ (basis[:, None] * basis).reshape(-1, frames).T
        return cls(
            matrix.reshape(*grid, terms, terms),
            (basis @ present).reshape(quantities, terms, *grid),
            np.einsum("qfn,qfn->qn", present, present).reshape(quantities, *grid),
        )

    def __add__(self, other: "NormalEquations") -> "NormalEquations":
        return NormalEquations(
            self.matrix + other.matrix,
            self.projections + other.projections,
            self.squares + other.squares,
        )

    @property
    def count(self) -> Floats:
        return self.matrix[..., 0, 0]

    def weights(self, least: int = 0) -> Floats:
        """Over (quantity, term, row, column). NaN where the vectors are too few or too bunched."""
        terms = self.matrix.shape[-1]
        scales = np.linalg.eigvalsh(self.matrix)
        solvable = scales[..., 0] * _WORST_CONDITION > scales[..., -1]
        solvable &= self.count >= max(least, terms + 1)
        matrix = np.where(solvable[..., None, None], self.matrix, np.eye(terms))
        solved = np.linalg.solve(matrix, self.projections.transpose(2, 3, 1, 0))
        return np.where(solvable, solved.transpose(3, 2, 0, 1), np.nan)

    def scatter(self, weights: Floats) -> Floats:
        """The standard deviation about the fit. It is never below the rounding of these sums."""
        residual = self.squares - (weights * self.projections).sum(axis=1)
        freedom = np.maximum(self.count - weights.shape[1], 1)
        return np.sqrt(np.maximum(residual, 1e-12 * self.squares) / freedom)


def fitted(weights: Floats, basis: Floats) -> Floats:
    """Over (quantity, frame, row, column)."""
    quantities, terms, *grid = weights.shape
    return (basis.T @ weights.reshape(quantities, terms, -1)).reshape(quantities, -1, *grid)
