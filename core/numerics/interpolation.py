"""A costly function as polynomial pieces, which are halved until they are accurate."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from numpy.polynomial import chebyshev

from ..checks import FloatArray

_NARROWEST = 1e-7


@dataclass(frozen=True, eq=False)
class Pieces:
    edges: FloatArray
    coefficients: FloatArray
    """Of Chebyshev polynomials. The axes are the degree, those of the function, and the piece."""

    @staticmethod
    def of(
        function: Callable[[FloatArray], tuple[FloatArray, FloatArray]],
        edges: FloatArray,
        degree: int,
        most: int,
    ) -> "Pieces":
        """Fit a function that gives its values, with x on the last axis, and the error allowed."""
        nodes = chebyshev.chebpts1(degree + 1)
        to_coefficients = np.linalg.inv(chebyshev.chebvander(nodes, degree))
        left, right, starts, found = edges[:-1], edges[1:], [], []
        room = most - left.size
        while left.size:
            x = left[:, None] + (right - left)[:, None] * (nodes + 1) / 2
            values, allowed = (
                each.reshape(*each.shape[:-1], *x.shape) for each in function(x.ravel())
            )
            coefficients = values @ to_coefficients.T
            excess = np.abs(coefficients[..., -2:]).sum(axis=-1) / allowed.min(axis=-1)
            excess = np.nan_to_num(excess).reshape(-1, left.size).max(axis=0)
            split = (excess > 1) & (right - left > _NARROWEST)
            split[np.argsort(-excess * split)[max(room // 2, 0) :]] = False
            room -= 2 * int(split.sum())
            starts.append(left[~split])
            found.append(coefficients[..., ~split, :])
            middle = (left[split] + right[split]) / 2
            left, right = np.append(left[split], middle), np.append(middle, right[split])
        order = np.argsort(every := np.concatenate(starts))
        coefficients = np.concatenate(found, axis=-2)[..., order, :]
        return Pieces(np.append(every[order], edges[-1]), np.moveaxis(coefficients, -1, 0))

    def __call__(self, x: FloatArray) -> FloatArray:
        """Return the values at points between the first and the last edge."""
        piece = (np.searchsorted(self.edges, x) - 1).clip(0, self.edges.size - 2)
        z = 2 * (x - self.edges[piece]) / (self.edges[piece + 1] - self.edges[piece]) - 1
        # Clenshaw's rule, which takes one coefficient at a time and so needs little memory.
        last = before = np.zeros(())
        for coefficient in self.coefficients[:0:-1]:
            last, before = coefficient[..., piece] + 2 * z * last - before, last
        return np.asarray(self.coefficients[0][..., piece] + z * last - before)
