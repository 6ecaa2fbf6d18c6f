"""The user's own sections: TOML, DXF and THERM files, and what is wrong with them."""

import ezdxf
import numpy as np
import pytest
from helpers import box

import glassfem
from glassfem.studies.frame_ratings import rated_sections

UNIT = {
    "pane": {"width_mm": 600, "height_mm": 800},
    "glass": [{"name": "clear", "thickness_mm": 4}, {"name": "low-e", "thickness_mm": 4}],
    "cavity": [{"width_mm": 16, "spacer": "warm-edge"}],
}
# A hollow PVC profile with a rebate, and two gaskets.
PROFILE = [[-50, -15], [15, -15], [15, -4], [-5, -4], [-5, 28], [15, 28], [15, 45], [-50, 45]]
HOLLOW = box(-46, -11, -9, 41)
GASKETS = [box(0, -4, 15, 0), box(0, 24, 15, 28)]
PARTS = [("pvc", PROFILE), ("air", HOLLOW), *(("epdm", each) for each in GASKETS)]


def case_with(path, unit=UNIT, **keys):
    return glassfem.parse_case(unit | {"frame": {"section": str(path), **keys}})


def figures(path, unit=UNIT, **keys):
    rating = rated_sections(case_with(path, unit, **keys))[0].rating
    return rating.uf, rating.psi, rating.width


@pytest.fixture
def toml(tmp_path):
    def write(parts, name="section.toml"):
        tables = [
            f'[[part]]\nmaterial = "{material}"\npolygon_mm = {np.array(points).tolist()}\n'
            for material, points in parts
        ]
        (tmp_path / name).write_text("".join(tables))
        return tmp_path / name

    return write


@pytest.fixture
def dxf(tmp_path):
    def write(layers, move=lambda points: points, units=ezdxf.units.MM, loose=()):
        drawing = ezdxf.new(units=units)
        for layer, points in layers:
            drawing.modelspace().add_lwpolyline(
                move(np.array(points, float)), close=True, dxfattribs={"layer": layer}
            )
        for layer, start, end in loose:
            drawing.modelspace().add_line(start, end, dxfattribs={"layer": layer})
        drawing.saveas(tmp_path / "section.dxf")
        return tmp_path / "section.dxf"

    return write


DRAWN = [("PVC", PROFILE), ("PVC", HOLLOW), *(("EPDM", each) for each in GASKETS)]
GLASS = [("Glass", box(0, 0, 150, 4)), ("Glass", box(0, 20, 150, 24))]


def test_a_material_by_name_is_its_figures_and_the_file_gives_the_bite(toml):
    named = toml(PARTS)
    spelt = named.with_name("figures.toml")
    figures_of_pvc = "conductivity_w_mk = 0.17\ndensity_kg_m3 = 1390\nspecific_heat_j_kgk = 900"
    spelt.write_text(named.read_text().replace('material = "pvc"', figures_of_pvc))
    assert figures(spelt) == pytest.approx(figures(named))
    assert case_with(named).frame.bite == pytest.approx(0.015)


def test_a_drawing_with_a_hollow_is_the_same_section_as_toml_with_air(toml, dxf):
    wanted = figures(toml(PARTS))
    assert figures(dxf(DRAWN)) == pytest.approx(wanted, rel=0.003)
    assert figures(dxf(DRAWN, lambda xy: xy / 25.4, ezdxf.units.IN)) == pytest.approx(wanted, rel=0.003)
    edges = [("PVC", a, b) for a, b in zip(PROFILE, np.roll(PROFILE, 1, axis=0).tolist(), strict=True)]
    assert figures(dxf(DRAWN[1:], loose=edges)) == pytest.approx(wanted, rel=0.003)


@pytest.mark.parametrize(
    "move",
    [lambda xy: xy + np.array([500, -300]), lambda xy: xy[:, ::-1] + 70, lambda xy: xy[:, ::-1] * [1, -1]],
    ids=["jamb", "sill", "head"],
)
def test_a_drawing_is_placed_by_its_glass(toml, dxf, move):
    assert figures(dxf(DRAWN + GLASS, move)) == pytest.approx(figures(toml(PARTS)), rel=0.003)


def test_layers_get_their_materials_from_the_case(toml, dxf):
    path = dxf([("P-01", PROFILE), ("P-01", HOLLOW), *DRAWN[2:], ("Border", box(-99, -99, 200, 99))])
    with pytest.raises(glassfem.InputError, match=r'unknown of layer "P-01" at \(-50, -15\).*"Border"'):
        case_with(path)
    materials = [{"name": "p-01", "material": "pvc"}, {"name": "Border", "material": "ignore"}]
    assert figures(path, materials=materials) == pytest.approx(figures(toml(PARTS)), rel=0.003)


def test_an_open_contour_is_named_with_its_layer_and_place(dxf):
    path = dxf(DRAWN, loose=[("steel", (-40, 0), (-20, 0)), ("steel", (-20, 0), (-20, 30))])
    with pytest.raises(glassfem.InputError, match=r'layer "steel".*open.*\((-40, 0|-20, 30)\)'):
        case_with(path)


@pytest.mark.parametrize(
    ("parts", "words"),
    [
        ([("unobtainium", PROFILE), *PARTS[1:]], r"part\.1\.material.*from \(-50, -15\).* is unknown"),
        ([(name, np.array(points) - [40, 0]) for name, points in PARTS], r"misses the glass.*part \d.*25 mm"),
        ([*PARTS[:3], ("epdm", box(0, 18, 15, 28))], r"does not fit the 4/16/4.*part 4.*\(15, 18\)"),
        (PARTS[:3], r"does not fit.*part 1.*4 mm clear of its room face"),
        ([("pvc", [[-50, 0], [0, 20], [0, 0], [-50, 20]])], r"part\.1\.polygon_mm.*\(-25, 10\)"),
        ([(name, np.array(points) / 1000) for name, points in PARTS], "unit of length"),
        ([("pvc", box(-50, 0, 0, 24))] * 2001, "2,000"),
    ],
    ids=["material", "misses", "thinner unit", "no gasket", "crossing", "metres", "too many parts"],
)
def test_a_wrong_section_is_refused_with_the_part_and_the_place(toml, parts, words):
    with pytest.raises(glassfem.InputError, match=words):
        case_with(toml(parts))


def test_an_unknown_frame_and_a_section_given_as_a_type():
    with pytest.raises(glassfem.InputError, match="thermal-break"):
        case_with("thermal-brake")
    with pytest.raises(glassfem.InputError, match='section = "pvc"'):
        glassfem.parse_case(UNIT | {"frame": {"type": "pvc"}})


THERMS_UNIT = UNIT | {"glass": [{"name": "clear", "thickness_mm": 5}] * 2, "cavity": [{"width_mm": 16.5}]}


def test_therms_sill_holds_its_own_unit_and_no_other(shared):
    path = shared / "files/sections/sample-sill.thmz"
    result = glassfem.solve(case_with(path, THERMS_UNIT))
    assert result.panes[1].frame == "sample-sill.thmz"
    assert any("no heat capacities" in warning for warning in result.warnings)
    with pytest.raises(glassfem.InputError, match="does not fit the 4/16/4 mm unit"):
        case_with(path)


def test_a_therm_spacer_alone_is_no_frame(shared):
    with pytest.raises(glassfem.InputError, match="misses the glass"):
        case_with(shared / "files/sections/Spacer_CMA.thmx")


def thmx(parts, conductivities):
    materials = "".join(
        f'<Material Name="{name}" Type="{int(name == "air")}" Conductivity="{value}"/>'
        for name, value in conductivities.items()
    )
    polygons = "".join(
        f'<Polygon ID="{number}" Material="{name}" Type="{9 if name == "Glass" else 1}" units="mm">'
        + "".join(f'<Point x="{z}" y="{x}"/>' for x, z in points)
        + "</Polygon>"
        for number, (name, points) in enumerate(parts, 1)
    )
    return f"<THERM-XML><Materials>{materials}</Materials><Polygons>{polygons}</Polygons></THERM-XML>"


def test_a_therm_file_is_the_same_section_as_toml(toml, tmp_path):
    path, known = tmp_path / "sill.thmx", {"pvc": 0.17, "air": 0, "epdm": 0.25}
    path.write_text(thmx(PARTS + GLASS, known))
    assert figures(path) == pytest.approx(figures(toml(PARTS)), rel=0.003)
    path.write_text(thmx(PARTS + GLASS, known | {"epdm": ""}))
    with pytest.raises(glassfem.InputError, match=r'polygon 3 \("epdm"\), at \(-4, 0\).* is unknown'):
        case_with(path)
    path.write_text(thmx(PARTS + GLASS, known)[:-40])
    with pytest.raises(glassfem.InputError, match="not whole XML"):
        case_with(path)
