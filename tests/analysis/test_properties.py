"""What must hold for any case, on seeded random ones."""

import numpy as np
import pytest
from accuracy import compare
from helpers import box, plain
from random_cases import random_case

import glassfem
from glassfem.case import parse_case
from glassfem.glazing.gain import hemispherical_optics

seeded = pytest.mark.parametrize("seed", range(6))


def linear(seed):
    """A free rectangle whose conductances do not depend on temperature, with the air alike on both sides."""
    tables = {
        key: table
        for key, table in random_case(seed, rectangle=True).items()
        if key not in ("patch", "blind")
    }
    tables["climate"] |= {
        "h_out_w_m2k": 14,
        "h_in_w_m2k": 8,
        "indoor_c": tables["climate"]["outdoor_c"],
        "wind_m_s": None,
    }
    tables["cavity"] = [cavity | {"conductance_w_m2k": 2.0} for cavity in tables["cavity"]]
    return parse_case(tables)


def peaks(case):
    return np.array([pane.edge_stress for pane in glassfem.solve(case).panes])


@seeded
def test_stress_scales_with_the_absorbed_sun(seed):
    case = linear(seed)
    doubled = {
        "climate.irradiance_w_m2": 2 * case.climate.irradiance,
        "climate.diffuse_w_m2": 2 * case.climate.diffuse,
    }
    assert peaks(case.changed(doubled)) == pytest.approx(2 * peaks(case), rel=0.005, abs=1e3)


@seeded
def test_a_shift_of_all_temperatures_changes_nothing(seed):
    cold, warm = (
        linear(seed).changed({"climate.outdoor_c": low, "climate.indoor_c": low + 25}) for low in (-30, 10)
    )
    assert peaks(warm) == pytest.approx(peaks(cold), rel=1e-4, abs=1e3)


@seeded
def test_a_mirror_image_has_the_same_peak(seed):
    tables = random_case(seed, rectangle=True)
    original = peaks(parse_case(tables))
    for area in (*tables["shadow"], *tables.get("patch", ())):
        area["polygon_mm"] = [[tables["pane"]["width_mm"] - x, y] for x, y in area["polygon_mm"]]
    assert peaks(parse_case(tables)) == pytest.approx(original, rel=0.01, abs=5e3)


def integral(fields, values):
    """Over the drawing triangles, by the trapezoid rule."""
    (ax, ay), (bx, by) = (
        fields.points[fields.triangles[:, 1:]] - fields.points[fields.triangles[:, :1]]
    ).transpose(1, 2, 0)
    return (ax * by - ay * bx) / 2 @ values[fields.triangles].mean(axis=1)


@seeded
def test_all_the_absorbed_sun_leaves_through_the_faces(seed):
    lumped = {"frame": {"type": "none"}, "analysis.kind": "steady", "analysis.through_thickness": "lumped"}
    result = glassfem.solve(linear(seed).changed(lumped))
    climate, glass = result.case.climate, result.case.pane.outline.polygon
    beam = (glass - result.panes[0].shadow).area * (climate.irradiance - climate.diffuse)
    sun = beam * sum(result.glazing.absorptance)
    sun += glass.area * climate.diffuse * sum(hemispherical_optics(result.case.unit).absorptances)
    outer, inner = (
        integral(pane.fields, pane.fields.temperature - climate.outdoor)
        for pane in (result.panes[0], result.panes[-1])
    )
    assert 14 * outer + 8 * inner == pytest.approx(sun, rel=0.003)


@seeded
def test_a_free_panes_section_forces_vanish(seed):
    case = linear(seed)
    width, height = case.pane.width, case.pane.height
    nodes, weights = np.polynomial.legendre.leggauss(120)
    cut = [[width * (1 + node) / 2, 0.43 * height] for node in nodes]
    pane = glassfem.solve(case.changed({"output.probes_m": cut})).panes[0]
    syy, sxy = np.array([[probe.syy, probe.sxy] for probe in pane.probes]).T
    scale = np.abs(pane.edge.stress).max()
    assert np.abs([weights @ syy, weights @ sxy, (weights * nodes) @ syy]).max() / 2 < 0.002 * scale


@seeded
def test_a_stronger_glass_never_does_worse(seed):
    case = parse_case(random_case(seed, rectangle=True))
    grades = [("kind", "wired"), ("kind", "patterned"), ("edge", "as-cut"), ("edge", "polished")]
    grades += [("treatment", "heat-strengthened"), ("treatment", "toughened")]
    checks = [
        glassfem.solve(case.changed({f"glass.1.{key}": grade})).panes[0].checks for key, grade in grades
    ]
    utilisations = np.array([[check.utilisation for check in each.all.values()] for each in checks])
    assert (utilisations[1:] <= 1.01 * utilisations[:-1]).all()
    assert (utilisations[-1] <= utilisations[0] / 3).all()


def test_probability_grows_with_stress_and_with_edge_length():
    def chance(sun, height):
        return glassfem.solve(plain({"climate.irradiance_w_m2": sun, "height_mm": height})).check.probability

    table = np.array([[chance(sun, height) for height in (1200, 2400, 4800)] for sun in (400, 600, 800)])
    assert (np.diff(table, axis=0) > 0).all() and (np.diff(table, axis=1) > 0).all()


@pytest.mark.parametrize("seed", [2122, 3568, 6233])
def test_a_mesh_on_which_both_orders_err_alike_is_refined(seed):
    """Their first meshes are out by +3.7%, -2.1% and -1.3%, against one three times finer."""
    error, *_ = compare(seed)
    assert abs(error) < 0.01


def test_a_verdict_within_its_error_is_refined_and_flagged():
    changes = {"shadow": [{"polygon_mm": box(0, 900, 800, 1200)}], "check.method": "en16612"}
    first = glassfem.solve(plain(changes))
    result = glassfem.solve(plain(changes | {"climate.irradiance_w_m2": 800 / first.check.utilisation}))
    assert result.mesh.cells > first.mesh.cells
    finest = glassfem.solve(
        plain(changes | {"climate.irradiance_w_m2": 800 / first.check.utilisation / result.check.utilisation})
    )
    assert any("could go either way" in warning for warning in finest.warnings)


@pytest.mark.parametrize("method", ["breakage", "tsf", "fracture", "en16612", "temperature-difference"])
def test_the_chosen_method_gives_the_verdict(method):
    record = glassfem.solve(plain({"check.method": method})).to_dict()
    chosen = record["panes"][0]["checks"][method.replace("-", "_")]
    assert record["utilisation"] == pytest.approx(chosen["demand"] / chosen["resistance"])
    assert record["verdict"] == ("pass" if record["utilisation"] <= 1 else "fail")
