"""A second solver of von Kármán's rectangle, which shares nothing with glassfem's.

It is Galerkin's method on the deflection and Airy's stress function, both in even Legendre polynomials.
The edges are simply supported and free of stress in the plane.
"""

import numpy as np
from numpy.polynomial import Legendre, legendre
from scipy.optimize import root

_TERMS = 7


def _derivatives(power, x, y, aspect):
    """Functions that vanish to this power on the edge, at a grid of points, by orders of derivative."""
    edge = Legendre.fromroots([-1, 1] * power)
    functions = [edge * Legendre.basis(2 * k) for k in range(_TERMS)]

    def along(points, order, half):
        return np.array([each.deriv(order)(points) for each in functions]).T / half**order

    orders = ((0, 0), (2, 0), (0, 2), (1, 1))
    return [np.kron(along(x, i, 0.5), along(y, j, 0.5 / aspect)) for i, j in orders]


def coefficients(aspect, load, poisson):
    """k1 and k4 of EN 16612's Annex B, for its λ and p. Lengths are in a and h, and stress in E h² / a²."""
    nodes, weights = legendre.leggauss(30)
    weights, rigidity = np.kron(weights, weights), 1 / (12 * (1 - poisson**2))
    (v, vxx, vyy, vxy), (g, gxx, gyy, gxy) = (_derivatives(power, nodes, nodes, aspect) for power in (1, 2))
    bending = rigidity * (vxx + vyy).T * weights @ (vxx + vyy)
    stretching = np.linalg.solve((gxx + gyy).T * weights @ (gxx + gyy), g.T * weights)

    def airy(w):
        return stretching @ ((vxy @ w) ** 2 - (vxx @ w) * (vyy @ w))

    def unbalanced(w, pressure):
        f = airy(w)
        membrane = (gyy @ f) * (vxx @ w) + (gxx @ f) * (vyy @ w) - 2 * (gxy @ f) * (vxy @ w)
        return w - np.linalg.solve(bending, v.T @ (weights * (pressure + membrane)))

    full, w = 16 * aspect**2 * load, np.zeros(_TERMS**2)
    for pressure in np.linspace(0, full, 5)[1:]:
        solution = root(unbalanced, w, args=(pressure,))
        assert solution.success
        w = solution.x
    quarter = np.linspace(0, 1, 61)
    deflection, wxx, wyy, wxy = (each @ w for each in _derivatives(1, quarter, quarter, aspect))
    _, fxx, fyy, fxy = (each @ airy(w) for each in _derivatives(2, quarter, quarter, aspect))
    bent = 6 * rigidity * np.array([wxx + poisson * wyy, wyy + poisson * wxx, (1 - poisson) * wxy])
    xx, yy, xy = np.hstack([np.array([fyy, fxx, -fxy]) + sign * bent for sign in (-1, 1)])
    return ((xx + yy) / 2 + np.hypot((xx - yy) / 2, xy)).max() / full, deflection.max() / full
