"""What must hold of any valid case, on seeded random ones."""

import numpy as np
import pytest
from helpers import box

import glassfem
from glassfem.case.changes import steps_to
from glassfem.case.schema.keys import keys_of, spellings_of
from glassfem.case.schema.value_types import Number
from glassfem.frames.sections.library import BUILT_IN
from glassfem.studies.remedies import remedies

FRAMES = [
    {"type": "conventional"},
    {"section": "pvc"},
    {"type": "insulated"},
    {"type": "heat-sink"},
    {"section": "steel"},
]
LAYERS = [
    {"absorptance": 0.4},
    {"transmittance": 0.5, "reflectance_front": 0.06, "reflectance_back": 0.06},
    {"name": "grey"},
]
EXTRAS = [
    {"shadow": [{"pattern": "diagonal"}]},
    {"blind": {"reflectance": 0.5, "transmittance": 0.1, "drawn": 0.6}},
    {"patch": [{"surface": 2, "transmittance": 0.3, "reflectance": 0.1, "coverage": 0.7}]},
    {"backing": [{"ventilated": False}]},
    {"heater": [{"kind": "warm-air", "temperature_c": 40}], "analysis": {"kind": "steady"}},
    {"support": {"fixed": ["bottom"]}, "analysis": {"kind": "steady"}},
    {"overlap": {"share": 0.4}},
    {"climate": {"irradiance_w_m2": 0}},
    {"climate": {"h_out_w_m2k": 12, "h_in_w_m2k": 8, "diffuse_w_m2": 100}},
    {"heater": [{"view": 0.5}], "climate": {"irradiance_w_m2": 0, "h_in_w_m2k": 8}},
    {"patch": [{"surface": 1}], "analysis": {"kind": "steady", "through_thickness": "lumped"}},
    {"overlap": {}, "backing": [{"gap_mm": 0}], "blind": {"reflectance": 0.3}},
]


def random_case(seed, extras=True):
    """Successive seeds run through the kinds of frame, glass and extras, at random sizes and climates."""
    random, panes = np.random.default_rng(seed), 1 + seed % 2
    width, height = random.integers(300, 600, 2).tolist()
    climate = {"outdoor_c": random.integers(-20, 15), "irradiance_w_m2": random.integers(500, 900)}
    tables = {
        "pane": {"width_mm": width, "height_mm": height},
        "glass": [LAYERS[seed % 3] | {"thickness_mm": random.integers(4, 9)} for _ in range(panes)],
        "cavity": [{"width_mm": 14, "gas": "argon", "spacer": "warm-edge"}] * (panes - 1),
        "frame": FRAMES[seed % len(FRAMES)] | {"bite_mm": random.integers(8, 22)},
    }
    more = EXTRAS[seed % len(EXTRAS)] if extras else {}
    return glassfem.parse_case(tables | more | {"climate": climate | more.get("climate", {})})


def figures(result):
    """Every number of a result."""

    def numbers(value):
        if isinstance(value, dict | list):
            return [
                number
                for each in (value.values() if isinstance(value, dict) else value)
                for number in numbers(each)
            ]
        return [value] * isinstance(value, float)

    return numbers(result.to_dict())


def numeric_inputs(case):
    for key, value, _ in case.inputs():
        table, spelling = steps_to(type(case), key)[-1]
        if isinstance(keys_of(table)[spellings_of(table)[spelling][0]].kind, Number) and not isinstance(
            value, str
        ):
            yield key, value


@pytest.mark.parametrize("seed", range(len(EXTRAS)))
def test_each_numeric_key_changes_the_result_or_warns(seed):
    case, silent = random_case(seed), []
    before = figures(glassfem.solve(case))
    for key, value in numeric_inputs(case):
        try:
            changed = case.changed({key: 0.8 * value or (0.2 if key.endswith("ance") else 5)})
        except glassfem.InputError:
            continue
        if not any(key in warning for warning in changed.warnings):
            after = figures(glassfem.solve(changed))
            silent += [key] * (len(after) == len(before) and np.allclose(after, before, rtol=1e-9, atol=1e-9))
    # The last pane's back reflects only what comes from behind, as from the blind that a pass is tried with.
    assert set(silent) <= {f"glass.{len(case.glass)}.reflectance_back"}


@pytest.mark.parametrize("seed", range(6))
@pytest.mark.parametrize(
    "table", [{"patch": {"surface": 1}}, {"backing": {}}, {"shadow": {}}], ids=lambda table: next(iter(table))
)
def test_a_vanishing_area_gives_the_result_without_it(seed, table):
    case, ((name, keys),) = random_case(seed, extras=False), table.items()
    without = glassfem.solve(case)
    x, y = np.random.default_rng(seed).uniform(30, 270, 2)
    for corner in ((x, y), (case.frame.bite * 1e3, y)):
        spot = box(*corner, corner[0] + 0.5, corner[1] + 0.5)
        result = glassfem.solve(case.changed({name: [keys | {"polygon_mm": spot}]}))
        for ours, theirs in zip(result.panes, without.panes, strict=True):
            assert ours.checks.breakage.utilisation == pytest.approx(
                theirs.checks.breakage.utilisation, rel=0.01, abs=0.003
            )
            assert ours.checks.tsf.absorbed == pytest.approx(theirs.checks.tsf.absorbed, rel=1e-3)


@pytest.mark.parametrize("seed", [0, 1, 3, 7])
def test_no_named_frame_or_spacer_is_worse_than_the_default(seed):
    case = random_case(seed).changed({"frame.type": None, "frame.section": None, "cavity.1.spacer": None})
    default = [pane.checks.breakage.utilisation for pane in glassfem.solve(case).panes]
    spacers = [{"cavity.1.spacer": name} for name in ("aluminium", "warm-edge")] if case.cavity else [{}]
    for frame in [{"frame.type": "heat-sink"}, *({"frame.section": name} for name in BUILT_IN)]:
        for spacer in spacers:
            named = [
                pane.checks.breakage.utilisation
                for pane in glassfem.solve(case.changed(frame | spacer)).panes
            ]
            assert (np.array(named) <= 1.01 * np.array(default) + 0.003).all(), (frame, spacer)


@pytest.mark.parametrize("seed", range(6))
def test_every_remedy_is_what_its_own_case_gives_and_passes_come_first(seed):
    case = random_case(seed).changed({"check.probability": 1e-7})
    failing = glassfem.solve(case)
    found = remedies(failing)
    assert found and [each.passes for each in found] == sorted((each.passes for each in found), reverse=True)
    for remedy in found:
        alone = glassfem.solve(case.changed(remedy.changes))
        assert (alone.verdict == "pass", alone.check.utilisation) == (
            remedy.passes,
            pytest.approx(remedy.utilisation),
        )
        assert remedy.utilisation < failing.check.utilisation
