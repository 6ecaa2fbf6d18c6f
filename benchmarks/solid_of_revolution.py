"""A round pane and its frame as one solid of revolution, by finite volumes.

It shares no equation with glassfem: no plates, no ports and no modes. It takes only the shapes and materials
of a fitted section, whose sides must be upright or level. The glass must be given by its absorptances, and
the films and cavities by their conductances.
"""

from itertools import pairwise

import numpy as np
import scipy.sparse as sparse
import shapely
from scipy.sparse.linalg import splu

from glassfem.analysis.frame_choice import spacers_in
from glassfem.frames.sections.fitting import fit

CELL = 0.001


def _lines(marks, longest):
    """Grid lines through the marks, at most `longest` apart."""
    marks = np.unique(np.round(marks, 5))
    pieces = [np.linspace(a, b, int(np.ceil((b - a) / longest)) + 1)[1:] for a, b in pairwise(marks)]
    return np.concatenate([marks[:1], *pieces])


class Solid:
    """The equations M T' + K T = outdoor air × its gain + indoor air × its gain + sun × its gain."""

    def __init__(self, case):
        self.case, radius, bite = case, case.pane.diameter / 2, case.frame.bite
        layout = case.frame.layouts(case)["section"]
        fitted = fit(layout, bite, spacers_in(case, layout, None)[0], radius)
        corners = shapely.get_coordinates([region.shape for region in fitted.regions])
        near = _lines([*corners[corners[:, 0] < radius, 0], bite], CELL)
        far = near[-1] + np.cumsum(CELL * 1.15 ** np.arange(80))
        self.x = np.concatenate([near, far[far < radius - 0.01], [radius]])
        self.z = _lines([*corners[:, 1], corners[:, 1].min() - CELL, corners[:, 1].max() + CELL], CELL)
        x, z = np.meshgrid(*((each[1:] + each[:-1]) / 2 for each in (self.x, self.z)), indexing="ij")
        sizes = np.meshgrid(np.diff(self.x), np.diff(self.z), indexing="ij")
        # Volumes and areas are per metre of the glass's edge.
        self.volume = sizes[0] * sizes[1] * (radius - x) / radius
        conductivity, capacity, sun = np.zeros((3, *x.shape))
        self.pane = np.full(x.shape, -1)
        for region in fitted.regions:
            inside = shapely.contains_xy(region.shape, x, z)
            conductivity[inside], capacity[inside] = (
                region.material.conductivity,
                region.material.heat_capacity,
            )
            if region.cavity is not None:
                conductivity[inside] = (
                    case.cavity[region.cavity].conductance * case.cavity[region.cavity].width
                )
            if region.pane is not None:
                glass, material = case.glass[region.pane], case.material
                conductivity[inside], capacity[inside] = (
                    material.conductivity,
                    material.density * material.specific_heat,
                )
                sun[inside & (x > bite)], self.pane[inside] = glass.absorptance / glass.thickness, region.pane
        self.solid = conductivity > 0
        outdoors = shapely.contains_xy(fitted.outdoors, x, z)
        film = np.where(outdoors, case.climate.h_out, case.climate.h_in)
        gains = np.array([0 * sun, 0 * sun, sun * self.volume])
        number, diagonal, links = np.arange(x.size).reshape(x.shape), np.zeros(x.shape), []
        for axis, size in enumerate(sizes):
            low, high = ((slice(None),) * axis + (part,) for part in (slice(-1), slice(1, None)))
            half = size / 2 / np.where(self.solid, conductivity, 1e-30)
            area = (
                sizes[1][low] * (radius - self.x[1:-1, None]) / radius
                if axis == 0
                else (self.volume / size)[low]
            )
            link = area / (half[low] + half[high])
            links.append(
                sparse.coo_array((link.ravel(), (number[low].ravel(), number[high].ravel())), (x.size,) * 2)
            )
            for own, other in ((low, high), (high, low)):
                to_air = (self.solid[own] & ~self.solid[other]) * area / (half[own] + 1 / film[other])
                diagonal[own] += link + to_air
                gains[0][own] += to_air * outdoors[other]
                gains[1][own] += to_air * ~outdoors[other]
                if axis == 1 and own is high:
                    seen = (np.cumsum(self.solid, axis=1) == 1)[own] & (self.pane[own] < 0)
                    gains[2][own] += seen * to_air / film[other] * case.frame.absorptance
        kept, between = self.solid.ravel(), links[0] + links[1]
        self.conductance = (sparse.diags_array(diagonal.ravel()) - between - between.T).tocsr()[kept][:, kept]
        self.capacity, self.gains = (capacity * self.volume)[self.solid], gains[:, self.solid].T

    def edge_stress(self, temperature):
        """E α (mean temperature - edge temperature) of each pane, in Pa: exact for a free disc."""
        field = np.zeros(self.solid.shape)
        field[self.solid] = temperature
        first, material, found = np.searchsorted(self.x, -1e-9), self.case.material, []
        for pane in range(len(self.case.glass)):
            weights = self.volume * (self.pane == pane)
            mean, edge = (np.average(field[rows], weights=weights[rows]) for rows in (slice(None), first))
            found.append(material.youngs_modulus * material.expansion * (mean - edge))
        return np.array(found)

    def steady(self, outdoor, sun):
        """The temperatures in this air (K) and sun (W/m²)."""
        return splu(self.conductance.tocsc()).solve(self.gains @ [outdoor, self.case.climate.indoor, sun])

    def march(self, start, step, outdoor, sun):
        """The edge stress (steps, panes) after each step (s) through these airs and suns."""
        solve = splu((self.conductance + sparse.diags_array(1.5 * self.capacity / step)).tocsc()).solve
        last, earlier, found = start, start, []
        for air, light in zip(outdoor, sun, strict=True):
            stored = self.capacity * (2 * last - earlier / 2) / step
            last, earlier = solve(self.gains @ [air, self.case.climate.indoor, light] + stored), last
            found.append(self.edge_stress(last))
        return np.array(found)

    def sudden_sun(self):
        """Each pane's highest edge stress, in Pa, over the first three hours of sun and at equilibrium."""
        air, sun = self.case.climate.outdoor, self.case.climate.irradiance
        warming = self.march(self.steady(air, 0.0), 60.0, [air] * 180, [sun] * 180)
        return np.maximum(warming.max(axis=0), self.edge_stress(self.steady(air, sun)))
