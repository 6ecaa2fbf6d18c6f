"""The trade's make-up. A foil of PVB is 0.38 mm, and the rest is compared with the same glass in tables."""

import json
from contextlib import suppress
from random import Random

import jsonschema
import pytest
from helpers import plain

from glassfem import InputError
from glassfem.case import json_schema, parse_case
from glassfem.case.bundle import bundle
from glassfem.case.make_up.parser import read_make_up, read_pane

SIZE = {"pane": {"width_mm": 1000, "height_mm": 1500}}


def solid(thickness, **keys):
    return {"thickness_mm": thickness, **keys}


def laminate(plies, interlayer=None, **keys):
    return {"plies_mm": plies, **({"interlayer_mm": interlayer} if interlayer else {}), **keys}


def gap(width, **keys):
    return {"width_mm": width, **keys}


def case_of(*layers, **tables):
    return parse_case(SIZE | {"glass": list(layers[::2]), "cavity": list(layers[1::2]), **tables})


ARGON = gap(16, gas="argon")
ON_FRONT, ON_BACK = {"name": "low-e", "flipped": False}, {"name": "low-e", "flipped": True}
HS, TOUGHENED = {"treatment": "heat-strengthened"}, {"treatment": "toughened"}
READINGS = [
    (
        ["6/16Ar/4", "6-16-4 argon", "6 (16 Ar) 4", "6+16Ar+4", "6mm | 16mm Argon | 4mm"],
        [solid(6), ARGON, solid(4)],
    ),
    (["4/24/4", "4x24x4", "4 – 24 – 4", "4/SZR 24/4", "4:24:4"], [solid(4), gap(24), solid(4)]),
    (["4/16Ar90/4", "4/16 argon 90%/4"], [solid(4), ARGON | {"fill": 0.9}, solid(4)]),
    (["4-16-4 low-e", "4/16/4 Low E", "4/16/FE 4", "4-16-4-LowE"], [solid(4), gap(16), solid(4, **ON_FRONT)]),
    (
        ["4 low-e/16/4", "4/16/4 low-e #2", "4 Wärmeschutz Pos. 2/16/4"],
        [solid(4, **ON_BACK), gap(16), solid(4)],
    ),
    (
        ["4 low-e/12/4/12/4 low-e Kr"],
        [solid(4, **ON_BACK), gap(12, gas="krypton"), solid(4), gap(12, gas="krypton"), solid(4, **ON_FRONT)],
    ),
    (
        [
            "44.2",
            "44,2",
            "4.4.2",
            "44/2",
            "44-2",
            "44²",
            "8.76",
            "8.8 lam",
            "4+0.76+4",
            "4/0,76 PVB/4",
            "VSG 44.2",
        ],
        [laminate([4, 4], 0.76)],
    ),
    (["33.1", "6.38", "6.4 laminated", "feuilleté 33.1"], [laminate([3, 3], 0.38)]),
    (["4+4", "VSG 8", "VSG 2x4"], [laminate([4, 4])]),
    (["1010.4 TVG", "10 HS + 1.52 + 10 ESG"], [laminate([10, 10], 1.52, **HS)]),
    (["28mm DGU 4/20/4", "28 mm (4-20-4)", "4/20/4 (28mm)", "4/20/4 unit"], [solid(4), gap(20), solid(4)]),
    (["6 grey body tinted"], [solid(6, name="grey")]),
    (["24.8"], [laminate([12, 12], 0.76)]),
    (["666.4"], [laminate([6, 6, 6], 0.76)]),
    (["6 grey+0.76+6 clear"], [laminate([6, 6], 0.76, name="grey")]),
    (["44/2/16/4", "4+0.76+4/16/4"], [laminate([4, 4], 0.76), gap(16), solid(4)]),
    (["6+12A+6"], [solid(6), gap(12, gas="air"), solid(6)]),
    (['1/4" / 1/2" air / 1/4"', "¼″ - ½″ air - 0.25 in"], [solid(6.35), gap(12.7, gas="air"), solid(6.35)]),
    (
        [
            "6 grey HS / 16 argon / 44.2",
            "TVG 6 grau / 16 Ar / VSG 44.2",
            "6 gris durci/16 argon/44.2 feuilleté",
        ],
        [solid(6, name="grey", **HS), ARGON, laminate([4, 4], 0.76)],
    ),
    (["6mm bronze toughened", "ESG-H 6 Bronze", "6 bronze TREMPÉ"], [solid(6, name="bronze", **TOUGHENED)]),
    (["6 grey low-e"], [solid(6, name="solar-control-tinted", flipped=False)]),
    (["7 Drahtglas"], [solid(7, kind="patterned-wired")]),
    (["25.4"], [solid(25.4)]),
]


@pytest.mark.parametrize(("text", "layers"), [(text, layers) for texts, layers in READINGS for text in texts])
def test_a_make_up_is_read_as_the_trade_means_it(text, layers):
    assert read_make_up(text) == (tuple(layers[::2]), tuple(layers[1::2]))
    named = [{"name": "clear"} | layer if k % 2 == 0 else layer for k, layer in enumerate(layers)]
    assert parse_case(SIZE | {"make_up": text}).unit == case_of(*named).unit


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("6/16/4 grey", ["6 grey / 16 / 4", "6 clear / 16 / 4 grey"]),
        ("6/16/4 solar control", ["outer pane"]),
        ("4/12/4 low-e/12/4", ["#3", "#4"]),
        ("4/16/4 low-e #7", ["#3", "#4"]),
        ("6+12+6", ["6/12/6", "6+0.76+12"]),
        ("6+6 toughened", ["one ply or all"]),
        ("6.4", ["3 + 0.38 + 3", "solid"]),
        ("6/6", ["6/16/6", "66.2"]),
        ("28", ["4/20/4"]),
        ("44", ["44.2"]),
        ("VSG 7", ["plies"]),
        ("6 blue/16/4", ['"blue"', "optics_file"]),
        ("6 toughend", ['Did you mean "toughened"']),
        ("6 enamelled", ["[[patch]]"]),
        ("6 grey bronze", ["grey and also bronze"]),
        ("6/16 grey/4", ["is a cavity"]),
        ("6/44.2/4", ["cavity"]),
        ("4/0.2/4", ["vacuum"]),
        ("32mm 4/20/4", ["stand together"]),
        ("24mm", ["no pane"]),
        ("16mm DGU", ["overall thickness"]),
        ("6 tinted/16/4", ["which tint", "grey, bronze, green"]),
        ("6 coated/16/4", ["which coating"]),
        ("6/16 gas filled/4", ["which gas"]),
        ("1/4", ["inches"]),
        ("", ["no thickness"]),
        (True, ["not text"]),
    ],
)
def test_what_is_ambiguous_or_unknown_is_refused_in_one_line(text, words):
    with pytest.raises(InputError) as error:
        parse_case(SIZE | {"make_up": text})
    (line,) = str(error.value).splitlines()
    assert line.startswith("make_up = ")
    assert [word for word in words if word not in line] == []


def test_one_panes_words_need_no_thickness():
    assert read_pane("6mm bronze toughened") == solid(6, name="bronze", **TOUGHENED)
    assert read_pane("ESG grau") == {"name": "grey", **TOUGHENED}
    assert read_pane("low-e", 2, 2) == ON_FRONT
    for text, cause in (("6/16/4", "more than one pane"), ("VSG", "plies"), ("glass", "nothing")):
        with pytest.raises(InputError, match=cause):
            read_pane(text)


@pytest.mark.parametrize(("code", "plies"), [(44.2, "4 + 0.76 + 4"), (33.1, "3 + 0.38 + 3")])
def test_a_laminates_code_is_never_a_thickness(code, plies):
    with pytest.raises(InputError) as error:
        plain({"glass.1.thickness_mm": code})
    assert plies in str(error.value)
    assert plain({"glass.1.thickness_cm": code / 10}).glass[0].thickness == pytest.approx(code / 1e3)
    assert plies in plain({"make_up": code}).make_up_reading


def test_a_make_up_replaces_the_layers_and_other_changes_follow_it():
    base = case_of(solid(10, name="clear"))
    changes = {"glass.2.treatment": "toughened", "make_up": "6 grey HS / 16 argon / 44.2"}
    case = base.changed(changes).changed({"glass.1.treatment": "annealed"})
    same = case_of(solid(6, name="grey"), ARGON, laminate([4, 4], 0.76, name="clear", **TOUGHENED))
    for each in (case, case.changed({"make_up": None})):
        assert each.model_dump(exclude={"make_up"}) == same.model_dump(exclude={"make_up"})
    assert (base.make_up_reading, case.make_up_reading) == (
        "",
        'The make-up "6 grey HS / 16 argon / 44.2" is read, from outdoors, as 6 mm grey glass, annealed '
        "(from the case); a 16 mm cavity of 90% argon; a laminate of 4 + 0.76 + 4 mm clear glass (assumed), "
        "toughened (from the case).",
    )


def test_what_a_make_up_does_not_say_stays_but_for_the_heat_treatment():
    warm = ARGON | {"spacer": "warm-edge"}
    base = case_of(solid(6, name="grey", kind="patterned", **TOUGHENED), warm, solid(4, name="low-e"))
    case = base.changed({"make_up": "8/16/4/16/6"})
    outer = solid(8, name="grey", kind="patterned")
    same = case_of(outer, warm, solid(4, name="clear"), warm, solid(6, name="low-e"))
    assert case.model_dump(exclude={"make_up"}) == same.model_dump(exclude={"make_up"})
    assert "8 mm grey glass (from the case), annealed (assumed)" in case.make_up_reading
    assert "names no glass for pane 1" in base.changed({"make_up": "6/16/4 low-e"}).warnings[0]
    moved = base.changed({"make_up": "6 low-e/16 air/4"})
    assert ([glass.name for glass in moved.glass], moved.cavity[0].gas) == (["low-e", "clear"], "air")


def test_a_patch_stays_on_its_side_of_the_unit():
    patches = [{"surface": 1}, {"surface": 2}, {"surface": 2, "kind": "frit"}]
    case = case_of(solid(6, name="clear"), patch=patches).changed({"make_up": "6/16/4"})
    assert [patch.surface for patch in case.patch] == [1, 4, 2]


def test_shares_of_the_sun_are_not_carried_into_another_unit():
    with pytest.raises(InputError, match="Name the glass of each pane"):
        plain({"make_up": "6/16/4"})
    assert [glass.name for glass in plain({"make_up": "6 grey/16/4"}).glass] == ["grey", "clear"]


def test_tables_add_to_a_make_up_and_other_optics_are_not_turned_round():
    figures = {"transmittance": 0.4, "reflectance_front": 0.3, "reflectance_back": 0.4}
    case = parse_case(SIZE | {"make_up": "6 low-e/16/4", "glass": [figures, {"edge": "polished"}]})
    assert case.unit == case_of(solid(6, **figures), gap(16), solid(4, name="clear")).unit
    assert case.glass[1].edge == "polished"
    with pytest.raises(InputError, match="one table for each"):
        parse_case(SIZE | {"make_up": "6/16/4", "glass": [figures]})


def test_new_plies_replace_the_old_thickness():
    assert plain({"glass.1.plies_mm": [4, 4]}).glass[0].thickness == pytest.approx(8.76e-3)


def test_a_bundle_and_the_schema_take_a_make_up(tmp_path):
    case = case_of(solid(6, name="bronze")).changed({"make_up": "44.2/16/4 low-e"})
    unpacked = bundle(case).unpack(tmp_path)
    assert (unpacked.unit, unpacked.make_up_reading) == (case.unit, case.make_up_reading)
    validator = jsonschema.Draft7Validator(json.loads(json.dumps(json_schema())))
    assert validator.is_valid(SIZE | {"make_up": "6/16/4"})
    assert not validator.is_valid(SIZE)


def test_a_laminates_overall_thickness_is_not_solid_glass_in_silence():
    pane = {"name": "clear", "thickness_mm": 6.38}
    assert "plies_mm = [3, 3] and interlayer_mm = 0.38" in case_of(pane).warnings[0]
    assert case_of(pane | {"thickness_mm": 6.35}).warnings == ()


def test_any_text_is_read_or_refused_in_words():
    pieces = [
        *"46/-+ .,#(%x",
        ")",
        '"',
        "16",
        "44.2",
        "0.76",
        "2x",
        "1/4",
        "0",
        "Ar",
        "low-e",
        "ESG",
        "PVB",
        "grey",
    ]
    random, read = Random(1), 0
    for _ in range(5000):
        text = "".join(random.choices(pieces, k=random.randint(1, 7)))
        with suppress(InputError):
            read_pane(text)
        with suppress(InputError):
            read += bool(parse_case({"make_up": text}).make_up_reading)
    assert read > 100
