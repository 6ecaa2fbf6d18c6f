"""The entities that a CAD program shows in model space, with every block reference expanded.

An entity stays in its block's own coordinates and comes with the matrix that places it. ezdxf's transformed
copies are not used: a block reference cannot hold the shear of a turned block inside a stretched one, nor the
scaled spacing of an array. Importing this module imports ezdxf.
"""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from itertools import product
from typing import Any

import numpy as np
import shapely
from ezdxf import decode_dxf_unicode
from ezdxf.document import Drawing
from ezdxf.entities import DXFTagStorage
from ezdxf.math import Matrix44
from ezdxf.xclip import XClip

from glassfem.arrays import Floats
from glassfem.errors import InputError
from glassfem.geometry.dxf.clipping import Clip

MAX_NESTING = 20


@dataclass(frozen=True, eq=False)
class Placement:
    """Where the content of a block appears.

    `matrix` (4 by 4) takes its points (x, y, z, 1) to model space in metres. Content on layer 0 takes
    `layer`. `clips` are the boundaries that crop it, and `blocks` the names of the blocks round it.
    """

    matrix: Floats
    layer: str = "0"
    clips: tuple[Clip, ...] = ()
    blocks: tuple[str, ...] = ()


@dataclass(frozen=True, eq=False)
class ShownEntity:
    """An entity, the layer on which it appears, and its placement.

    `is_off` marks a block reference whose layer is off, so that only its content on other layers shows.
    """

    entity: Any
    layer: str
    placement: Placement
    is_off: bool = False


def shown_entities(
    drawing: Drawing, scale: float, turned_on: Iterable[str] = ()
) -> Iterator[ShownEntity | None]:
    """Each visible entity. `scale` is the metres in a drawing unit; layers in `turned_on` count as visible.

    A block reference is itself given only if its content is not in the file. None is given for each step
    that shows nothing, so that the caller can count the work and stop.
    """
    wanted = {name.casefold() for name in turned_on}
    table = {decode_dxf_unicode(layer.dxf.name).casefold(): layer for layer in drawing.layers}
    frozen = {name for name, layer in table.items() if layer.is_frozen()} - wanted
    off = ({name for name, layer in table.items() if layer.is_off()} | {"defpoints"}) - wanted
    spellings = {name: decode_dxf_unicode(layer.dxf.name) for name, layer in table.items()}

    def expand(entities: Iterable[Any], placement: Placement) -> Iterator[ShownEntity | None]:
        for entity in entities:
            own, is_invisible = _layer_and_invisibility(entity)
            layer = placement.layer if own == "0" else spellings.setdefault(own.casefold(), own)
            # A frozen layer hides a block whole. One that is off hides only the content that lies on it.
            if is_invisible or layer.casefold() in frozen:
                yield None
            elif entity.dxftype() == "INSERT" and _has_content(entity):
                for inner in _placements(entity, replace(placement, layer=layer)):
                    yield None
                    yield from expand(entity.block(), inner)
            elif layer.casefold() in off:
                yield (
                    ShownEntity(entity, layer, placement, is_off=True)
                    if entity.dxftype() == "INSERT"
                    else None
                )
            else:
                yield ShownEntity(entity, layer, placement)

    return expand(drawing.modelspace(), Placement(np.diag([scale, scale, scale, 1.0])))


def plane_matrix(entity: Any) -> Floats:
    """The matrix from an entity's own plane (its object coordinate system) to the block that holds it."""
    plane, matrix = entity.ocs(), np.eye(4)
    matrix[:3, :3] = np.array([plane.ux.xyz, plane.uy.xyz, plane.uz.xyz]).T
    return matrix


def transformed(matrix: Floats, points: Iterable[Any]) -> Floats:
    """Points (x, y, z) under a 4 by 4 matrix, as rows."""
    return np.array([tuple(point) for point in points]).reshape(-1, 3) @ matrix[:3, :3].T + matrix[:3, 3]


def _layer_and_invisibility(entity: Any) -> tuple[str, bool]:
    """An entity's own layer and flag. ezdxf keeps an entity of a kind that it does not know as raw tags."""
    given = entity.graphic_properties() if isinstance(entity, DXFTagStorage) else entity.dxf
    return decode_dxf_unicode(given.get("layer", "0")), bool(given.get("invisible", 0))


def _has_content(reference: Any) -> bool:
    """False for an external reference, and for a block that the file does not define."""
    block = reference.block()
    return block is not None and (len(block) > 0 or not (block.block.is_xref or block.block.is_xref_overlay))


def _placements(reference: Any, outer: Placement) -> Iterator[Placement]:
    """The placement of the block, once for each cell if the reference is an array."""
    dxf = reference.dxf
    if dxf.name in outer.blocks:
        raise InputError(f'The block "{dxf.name}" contains itself. Repair the drawing, as with AUDIT.')
    if len(outer.blocks) >= MAX_NESTING:
        raise InputError(f"The drawing is over the limit of {MAX_NESTING} levels of blocks. Explode some.")
    if not (dxf.xscale and dxf.yscale):
        raise InputError(f'The block "{dxf.name}" is inserted with an x or y scale of 0. Give it a scale.')
    cosine, sine = np.cos(np.radians(dxf.rotation)), np.sin(np.radians(dxf.rotation))
    turn = np.eye(4)
    turn[:2, :2] = [[cosine, -sine], [sine, cosine]]
    # An array's grid turns with the block, but the block's own scale does not stretch it.
    grid = outer.matrix @ plane_matrix(reference) @ _shift(*dxf.get("insert", (0, 0, 0))) @ turn
    stretch = np.diag([dxf.xscale, dxf.yscale, dxf.zscale, 1.0])
    content = stretch @ _shift(*-reference.block().block.dxf.base_point)
    columns = max(dxf.column_count, 1) if dxf.column_spacing else 1
    rows = max(dxf.row_count, 1) if dxf.row_spacing else 1
    clipping = XClip(reference)
    if clipping.is_clipping_enabled and columns * rows > 1:
        raise InputError(
            f'The array of block "{dxf.name}" is clipped, and the file does not say whether each copy is, or '
            "the whole. Remove the clip, or insert the copies one by one."
        )
    for row, column in product(range(min(rows, 2**16)), range(min(columns, 2**16))):
        matrix = grid @ _shift(column * dxf.column_spacing, row * dxf.row_spacing) @ content
        own = (_clip(clipping, matrix, dxf.name),) if clipping.is_clipping_enabled else ()
        yield Placement(matrix, outer.layer, outer.clips + own, (*outer.blocks, dxf.name))


def _shift(x: float, y: float, z: float = 0.0) -> Floats:
    matrix = np.eye(4)
    matrix[:3, 3] = x, y, z
    return matrix


def _clip(clipping: XClip, matrix: Floats, block: str) -> Clip:
    """The clip boundary of a block that `matrix` places."""
    stored: Any = clipping.get_spatial_filter()
    if clipping.is_inverted_clip:
        corners = list(clipping.get_block_clipping_path().inner_polygon())
    else:
        corners = list(stored.boundary_vertices)
        # The boundary is stored in axes of its own, as it lay round the block when it was drawn.
        matrix = (
            matrix @ _array(stored.inverse_insert_matrix) @ np.linalg.inv(_array(stored.transform_matrix))
        )
    # Two corners stand for a rectangle.
    if len(corners) == 2:
        corners = list(shapely.box(*corners[0], *corners[1]).exterior.coords)
    points = transformed(matrix, [(x, y, 0.0) for x, y in corners])[:, :2]
    area = shapely.make_valid(shapely.Polygon(points), method="structure", keep_collapsed=False)
    return Clip(area, keeps_inside=not clipping.is_inverted_clip, block=block)


def _array(matrix: Matrix44) -> Floats:
    """ezdxf's matrices act on rows, and those here on columns."""
    return np.array(list(matrix.rows())).T
