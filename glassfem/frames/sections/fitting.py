"""A section joined to its glazing unit: areas of one material each, with the two airs beside them.

`lay_out` sorts the drawn parts into the frame and the spacers, and checks that they hold the unit. `fit` then
overlays them with the panes, the cavities and any generic spacer. Enclosed voids, and air behind narrow
openings, become solids of equivalent conductivity by ISO 10077-2 (second-hand). Those openings are found by
growing the solid by half their width and shrinking it again.
"""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property, lru_cache

import numpy as np
import shapely

from glassfem.arrays import Floats
from glassfem.errors import InputError
from glassfem.frames.sections import fit_checks
from glassfem.frames.sections.fit_checks import SLACK
from glassfem.frames.sections.materials import AIR, VENTILATED_AIR, Material, air_cavity
from glassfem.frames.sections.overlay import GRID, joined, overlay, polygons_of
from glassfem.frames.sections.section import Part, Section, UnitLayers
from glassfem.frames.spacers import SPACERS

SLIT, GROOVE = 0.002, 0.010
"""By ISO 10077-2, air behind an opening up to these widths (m) is unventilated, and slightly ventilated."""
# A void thinner than this (m) is a crack between two outlines that were meant to meet.
_CRACK = 1e-4
_LONGEST_CONTACT = 0.15
_GLAZING = Material("glazing", 0.0, 0.0, 0.0)


@dataclass(frozen=True, eq=False)
class SectionLayout:
    """A section's parts round a unit, sorted into the `frame`'s own and each cavity's `spacers`.

    `lay_out` gives the same object for equal sections and units, so what is solved for it can be kept.
    """

    section: Section
    make_up: UnitLayers
    frame: tuple[Part, ...]
    spacers: tuple[tuple[Part, ...], ...]

    @cached_property
    def bounds(self) -> tuple[float, float, float, float]:
        """The least x and z of the frame and the glass's edge, and then the greatest."""
        edge = shapely.LineString([(0, 0), (0, self.make_up.thickness)])
        left, front, right, back = shapely.total_bounds([edge, *(part.shape for part in self.section.parts)])
        return float(left), float(front), float(right), float(back)

    @cached_property
    def _outdoor_corners(self) -> Floats:
        """The corners (x, z) of all that stands in front of the glass's plane."""
        left, front, right, _ = self.bounds
        ahead = shapely.intersection([part.shape for part in self.frame], shapely.box(left, front, right, 0))
        return shapely.get_coordinates(ahead[shapely.area(ahead) > 0]) if front < 0 else np.zeros((0, 2))

    @cached_property
    def cover(self) -> float:
        """How far the frame hides the glass from outdoors, in metres."""
        return round(float(self._outdoor_corners[:, 0].max(initial=0.0)), 5)

    @cached_property
    def contact(self) -> float:
        """How far from the edge the frame touches a face of the glass, in metres."""
        right, shapes = self.bounds[2], [part.shape for part in self.frame]
        skins = [(-SLACK, 0.0), (self.make_up.thickness, self.make_up.thickness + SLACK)]
        touching = [shapely.intersection(shapes, shapely.box(0, a, right + 1, b)) for a, b in skins]
        return round(float(shapely.get_coordinates(np.concatenate(touching))[:, 0].max(initial=0.0)), 5)

    def through_cavities(self) -> list[Part]:
        """The parts of the frame that show between two panes, beside a spacer, and conduct as part of it."""
        right, found = self.bounds[2], []
        for own, (front, back) in zip(self.spacers, self.make_up.cavities, strict=True):
            bare = shapely.box(0, front, right + 1, back) if own else shapely.Polygon()
            for part in reversed(self.section.parts):
                if part.shape.intersects(bare):
                    if (
                        part not in own
                        and part.material != AIR
                        and part.shape.intersection(bare).area > SLACK * (back - front)
                    ):
                        found.append(part)
                    bare = bare.difference(part.shape)
        return list(dict.fromkeys(found))

    def lip(self, bite: float) -> float:
        """The depth (m) of the square lip at the `bite` (m) that casts this frame's shadow in a 45° sun."""
        x, z = self._outdoor_corners.T
        return max(float((x - z).max(initial=0.0)) - bite, 0.0)


@lru_cache(maxsize=128)
def lay_out(section: Section, make_up: UnitLayers) -> SectionLayout:
    """Sort a section's parts round a unit. Raises InputError if it misses the glass or does not fit."""
    fit_checks.require_within_limits(section.parts)
    shapes = np.array([part.shape for part in section.parts])
    far = max(float(shapely.total_bounds(shapes)[2]), 0.0) + 0.2
    # A spacer lies over the glass, and there within the unit's thickness.
    over_glass = shapely.intersection(shapes, shapely.box(0, -far - 10, far, far + 10))
    _, front, _, back = shapely.bounds(over_glass).T
    within = (shapely.area(over_glass) > 0) & (front > -GRID) & (back < make_up.thickness + GRID)
    within &= shapely.area(over_glass) > shapely.area(shapes) / 10
    frame = [part for part, inside in zip(section.parts, within, strict=True) if not inside]
    spacer = [part for part, inside in zip(section.parts, within, strict=True) if inside]
    fit_checks.require_contact(frame, shapely.box(0, -SLACK, far, make_up.thickness + SLACK))
    fit_checks.require_clear_glass(frame, spacer, make_up)
    fit_checks.require_held_faces(frame, make_up, far)
    spacers = []
    for number, (start, end) in enumerate(make_up.cavities):
        cavity = shapely.box(0, start + GRID, far, end - GRID)
        own = [
            part for part in spacer if part.shape.intersects(cavity) and _depth_in(part, start, end) > GRID
        ]
        if own:
            fit_checks.require_spanning(own, make_up, number)
        spacers.append(tuple(own))
    layout = SectionLayout(section, make_up, tuple(frame), tuple(spacers))
    if (reach := max(layout.contact, layout.cover)) > _LONGEST_CONTACT:
        raise InputError(
            f"The section covers the glass for {reach * 1e3:.0f} mm, and the limit is "
            f"{_LONGEST_CONTACT * 1e3:g} mm. Check its place and its unit of length. In a section, "
            f"{fit_checks.AXES}."
        )
    return layout


def _depth_in(part: Part, start: float, end: float) -> float:
    _, front, _, back = part.shape.bounds
    return min(back, end) - max(front, start)


@dataclass(frozen=True)
class Region:
    """A connected area of one material. It is part of the frame or a spacer, or else of the `pane` or the
    sealed `cavity` of that index.
    """

    shape: shapely.Polygon
    material: Material
    pane: int | None = None
    cavity: int | None = None

    @property
    def is_glazing(self) -> bool:
        """Whether this is glass or the gas between two panes."""
        return self.pane is not None or self.cavity is not None


@dataclass(frozen=True, eq=False)
class FittedSection:
    """The `regions` of a frame and its glazing, which is cut off at x = `end`, and the air on each side.

    Beyond x = `reach`, nothing touches the glass. Lengths are in metres.
    """

    layout: SectionLayout
    bite: float
    reach: float
    end: float
    regions: tuple[Region, ...]
    outdoors: shapely.Geometry
    indoors: shapely.Geometry


def fit(
    layout: SectionLayout, bite: float, spacers: Sequence[str | None], visible: float, grooves: bool = False
) -> FittedSection:
    """Join a section to its unit, and fill its enclosed voids with air cavities.

    `spacers` names the generic spacer to draw in each cavity that has none of its own, or is None for no
    spacer. The glazing runs on for `visible` metres beyond the `bite`, or beyond the last thing to touch it.
    With `grooves`, air behind an opening of up to 10 mm is a slightly ventilated cavity, not an open face.
    """
    make_up = layout.make_up
    generic = [
        part
        for own, name, cavity in zip(layout.spacers, spacers, make_up.cavities, strict=True)
        if name and not own
        for part in SPACERS[name].parts(*cavity)
    ]
    spacer = [*generic, *(part for own in layout.spacers for part in own)]
    reach = round(max(bite, layout.contact, 1e-3, *(part.shape.bounds[2] for part in spacer)), 5)
    end = reach + visible
    left, front, right, back = layout.bounds
    far = max(right, end) + 2 * GROOVE
    glazing = shapely.box(0, 0, far, make_up.thickness)

    def strips(kind: str, chosen: Iterable[int]) -> list[Region]:
        """These panes or cavities, divided at the reach. What they conduct is not their material's."""
        faces = make_up.panes if kind == "pane" else make_up.cavities
        return [
            Region(shapely.box(start, faces[index][0], stop, faces[index][1]), _GLAZING, **{kind: index})
            for index in chosen
            for start, stop in ((0.0, reach), (reach, end))
        ]

    # Whatever is drawn in a cavity that has a spacer counts as part of it. Any other cavity is cleared.
    layers = [
        *strips("cavity", (index for index, own in enumerate(layout.spacers) if own)),
        *(Region(part.shape, part.material) for part in layout.section.parts),
        *strips("cavity", (index for index, own in enumerate(layout.spacers) if not own)),
        *(Region(part.shape, part.material) for part in generic),
        *strips("pane", range(len(make_up.panes))),
    ]
    surroundings = shapely.box(left, front - 2 * GROOVE, far, back + 2 * GROOVE)
    solid = shapely.union_all([glazing, *(part.shape for part in (*layout.frame, *spacer))], grid_size=GRID)
    pockets = [Region(shape, AIR) for shape in _behind_openings(solid, SLIT)]
    if grooves:
        pockets = [Region(shape, VENTILATED_AIR) for shape in _behind_openings(solid, GROOVE)] + pockets
    layers = [*pockets, *layers]
    # The glazing beyond its end is left out, but still parts the two airs.
    beyond = shapely.box(end, 0, far, make_up.thickness)
    faces, owners = overlay([surroundings, *(layer.shape for layer in layers), beyond])
    airs = joined(faces[owners == 0])
    outdoors, indoors = min(airs, key=lambda air: air.bounds[1]), max(airs, key=lambda air: air.bounds[3])
    regions = [
        replace(layers[owner - 1], shape=shape)
        for owner in np.unique(owners[(owners > 0) & (owners <= len(layers))])
        for shape in joined(faces[owners == owner])
    ]
    # What a spacer shuts off from its cavity, such as its own hollow, is a void like any other.
    shut_off = [
        each for each in regions if each.cavity is not None and each.shape.bounds[2] < reach - GRID / 2
    ]
    regions = [region for region in regions if region not in shut_off]
    voids = [air for air in airs if air is not outdoors and air is not indoors]
    voids += [region.shape for region in shut_off]
    regions += _filled(voids, regions)
    _require_connected(regions, layout)
    return FittedSection(layout, bite, reach, end, tuple(map(_with_conductivity, regions)), outdoors, indoors)


def _behind_openings(solid: shapely.Geometry, width: float) -> list[shapely.Polygon]:
    """The open air that lies behind openings up to this width (m). Enclosed voids are not among it."""
    radius = width / 2 + GRID
    whole = shapely.union_all(shapely.polygons(shapely.get_exterior_ring(polygons_of(solid))))
    grown = shapely.polygons(shapely.get_exterior_ring(polygons_of(whole.buffer(radius, join_style="mitre"))))
    closed = shapely.union_all(grown).buffer(-radius, join_style="mitre")
    pockets = polygons_of(shapely.difference(closed, whole, grid_size=GRID))
    return [pocket for pocket in pockets if _thickness(pocket) > _CRACK / 4]


def _thickness(shape: shapely.Polygon) -> float:
    return 2 * shape.area / shape.length


def _filled(voids: list[shapely.Polygon], regions: list[Region]) -> list[Region]:
    """Each void as an air cavity, or if it is only a crack, as more of the material beside it."""
    solids = [region for region in regions if not region.is_glazing]
    tree = shapely.STRtree([region.shape for region in solids])
    return [
        Region(
            void, solids[tree.nearest(void.point_on_surface())].material if _thickness(void) < _CRACK else AIR
        )
        for void in voids
    ]


def _with_conductivity(region: Region) -> Region:
    if region.material not in (AIR, VENTILATED_AIR):
        return region
    return replace(region, material=air_cavity(region.shape, region.material == VENTILATED_AIR))


def _require_connected(regions: list[Region], layout: SectionLayout) -> None:
    """Refuse a part that stands loose in the air, which can only be a mistake in the drawing."""
    pieces = joined(np.array([region.shape for region in regions]))
    glass = next(region.shape for region in regions if region.pane is not None).point_on_surface()
    for piece in pieces:
        if not piece.contains(glass):
            inside = piece.point_on_surface()
            loose = min(reversed(layout.frame), key=lambda part: part.shape.distance(inside))
            raise InputError(
                f"The section misses the glass with {loose.where}, which touches neither the glass nor a "
                "part that does. Close the gap, or remove that part."
            )
