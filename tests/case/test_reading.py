"""Case files as people write them, and the message for each mistake."""

import codecs
import json
import tomllib

import jsonschema
import pytest
from helpers import CASES, PLAIN, box, plain

from glassfem import InputError, load_case
from glassfem.case import json_schema, parse_case
from glassfem.cli.options import value_of


@pytest.mark.parametrize(
    "data",
    [
        codecs.BOM_UTF8 + PLAIN.encode(),
        PLAIN.replace("\n", "\r\n").encode(),
        PLAIN.replace("\n", "\r\n").encode("utf-16"),
        PLAIN.encode("utf-16-be"),
        PLAIN.encode("cp1252"),
        PLAIN.encode() + b"# pasted from Windows: 20 \xb0C",
    ],
    ids=["mark", "crlf", "utf-16", "utf-16-unmarked", "windows-1252", "mixed"],
)
def test_every_encoding_gives_the_same_case(case_file, data):
    case_file.write_bytes(data)
    assert load_case(case_file).model_dump() == plain().model_dump()


@pytest.mark.parametrize(
    ("key", "value", "table", "field", "si"),
    [
        ("width_in", 40, "pane", "width", 1.016),
        ("width_m", 1.5, "pane", "width", 1.5),
        ("height_ft", 10, "pane", "height", 3.048),
        ("climate.outdoor_f", 14, "climate", "outdoor", 263.15),
        ("climate.irradiance_btu_h_ft2", 250, "climate", "irradiance", 250 * 3.154591),
        ("climate.h_out_btu_h_ft2_f", 3, "climate", "h_out", 3 * 5.678263),
        ("material.youngs_modulus_psi", 1.04e7, "material", "youngs_modulus", 1.04e7 * 6894.757),
        ("material.expansion_per_f", 5e-6, "material", "expansion", 9e-6),
        ("check.temperature_difference_f", 54, "check", "temperature_difference", 30),
    ],
)
def test_other_units_by_the_factors_of_nist_sp_811(key, value, table, field, si):
    assert getattr(getattr(plain({key: value}), table), field) == pytest.approx(si, rel=1e-6)


def test_choices_match_in_any_case_and_under_other_names():
    case = plain({"frame.type": " Heat Sink", "glass.1.treatment": "TEMPERED", "analysis.kind": "Sudden_Sun"})
    assert (case.frame.type, case.glass[0].treatment, case.analysis.kind) == (
        "heat-sink",
        "toughened",
        "sudden-sun",
    )


OPTICS = "transmittance = 0.8\nreflectance_front = 0.3\nreflectance_back = 0.1"


@pytest.mark.parametrize(
    ("old", "new", "words"),
    [
        ("bite_mm = 12", "bight_mm = 12", ["frame.bight_mm = 12", "Did you mean bite_mm?"]),
        ("bite_mm = 12", "bite = 12", ["Add its unit", "bite_mm"]),
        ("bite_mm = 12", "bite_mm = 450", ["frame.bite_mm = 450", "leaves none"]),
        ("bite_mm = 12", "bite_mm = 12,5", ["line 21", "decimal comma"]),
        ("bite_mm = 12", 'bite_mm = "12,5"', ["decimal comma"]),
        ("bite_mm = 12", "bite_mm = nan", ["not a finite number"]),
        ("bite_mm = 12", "bite_mm = 12\nbite_in = 1", ["also given as bite_mm"]),
        ("width_mm = 800", "width_mm = 0.8", ["pane.width_mm = 0.8", "metres, write 800"]),
        ("width_mm = 800\nheight_mm = 1200", 'file_units = "mm"', ["pane.file: this is missing"]),
        ("thickness_mm = 6", "thickness_mm = 0.006", ["metres, write 6"]),
        ("outdoor_c = 0", "outdoor_c = 273", ["kelvin"]),
        ("absorptance = 0.5", "absorptance = 50", ["percentage", "0.5"]),
        ("absorptance = 0.5", OPTICS, ["reflectance_front = 0.3", "over 1"]),
        ("absorptance = 0.5", 'optics_file = "C:\\Users\\me\\clear.dat"', ["backslash", "forward slashes"]),
        ("absorptance = 0.5", 'optics_file = "data\\tint.dat"', ["backslash"]),
        ("absorptance = 0.5", 'name = "bronse"', ['Did you mean "bronze"?']),
        (
            "absorptance = 0.5",
            'absorptance = 0.5\nkind = "wired"\ntreatment = "toughened"',
            ["Wired glass cannot"],
        ),
        ('"heat-sink"', '"heat-sunk"', ['Did you mean "heat-sink"?']),
        ("[[glass]]", "[glass]", ["[[glass]]"]),
        ("format = 1", "format = 2", ["newer glassfem"]),
        ("[frame]", "[overhang]\n[frame]", ["[[overhang]]"]),
        ("[frame]", "[[fin]]\nside = 'left'\ndepth_mm = 300\n[frame]", ["only in a year"]),
        ("[frame]", "[[patch]]\nsurface = 3\n[frame]", ["surfaces 1 (outdoors) to 2"]),
        ("[frame]", "[output]\nprobes_mm = [[900, 5]]\n[frame]", ["outside the glass", "(800, 5) mm"]),
        (
            "height_mm = 1200",
            "height_mm = 1200\nholes = [{centre_mm = [900, 50], diameter_mm = 20}]",
            ["(900, 50) mm"],
        ),
        (
            "width_mm = 800\nheight_mm = 1200",
            "outline_mm = [[0, 0], [800, 600], [800, 0], [0, 600]]",
            ["(400, 300) mm"],
        ),
    ],
)
def test_a_mistake_is_named_with_its_file(case_file, old, new, words):
    case_file.write_text(PLAIN.replace(old, new), encoding="utf-8")
    with pytest.raises(InputError) as error:
        load_case(case_file)
    assert str(error.value).startswith(str(case_file))
    assert [word for word in words if word not in str(error.value)] == []


def test_all_errors_are_reported_together(case_file):
    wrong = PLAIN.replace("= 12\n", "= 12,5\n", 1).replace("0.5", "50").replace("type =", "typ =")
    case_file.write_text(wrong, encoding="utf-8")
    with pytest.raises(InputError) as error:
        load_case(case_file)
    assert len(str(error.value).splitlines()) == 3


GLASS = {"thickness_mm": 4, "absorptance": 0.01}


@pytest.mark.parametrize(
    ("changes", "limit"),
    [
        ({"glass": [GLASS] * 13, "cavity": [{"width_mm": 12}] * 11}, "limit of 12"),
        ({"width_mm": 25_001}, "25 m"),
        ({"outline_mm": [[k, k % 2 * 100] for k in range(5001)]}, "5,000"),
        ({"holes": [{"centre_mm": [50, 50], "diameter_mm": 5}] * 501}, "limit of 500"),
        ({"shadow": [{"polygon_mm": box(0, 0, 99, 99)}] * 501}, "limit of 500"),
        ({"patch": [{"surface": 1}] * 501}, "limit of 500"),
    ],
)
def test_limits_are_named(changes, limit):
    with pytest.raises(InputError, match=limit):
        plain(changes)


def test_limits_on_files(case_file):
    with (case_file.parent / "huge.dat").open("wb") as stream:
        stream.truncate(100_000_001)
    with pytest.raises(InputError, match="limit of 100 MB"):
        load_case(case_file).changed({"glass.1.optics_file": "huge.dat"})
    case_file.write_text(PLAIN + "#" * 1_000_000, encoding="utf-8")
    with pytest.raises(InputError, match="limit of 1 MB"):
        load_case(case_file)


def test_a_short_case_takes_cautious_defaults_and_shows_them():
    case = parse_case({"pane": {"width_mm": 900, "height_mm": 900}, "glass": [GLASS]})
    inputs = {key: (value, default) for key, value, default in case.inputs()}
    assert inputs["pane.width_mm"] == (900, False)
    assert inputs["frame.type"] == ("worst", True)
    assert inputs["glass.1.treatment"] == ("annealed", True)
    assert inputs["analysis.kind"] == ("sudden-sun", True)


def test_a_key_without_effect_gets_a_warning():
    (warning,) = plain({"frame.conductance_w_m2k": 40}).warnings
    assert "frame.conductance_w_m2k = 40: this has no effect" in warning


def test_a_change_replaces_the_other_ways_to_say_it_and_leaves_the_original():
    case = plain()
    round_one = case.changed({"diameter_in": 20})
    assert (round_one.pane.width, round_one.pane.outline.width) == (None, pytest.approx(0.508))
    assert case.pane.width == 0.8
    with pytest.raises(InputError, match="the case has 1 of these"):
        case.changed({"glass.3.thickness_mm": 4})


def test_the_schema_takes_every_example_and_refuses_a_misspelt_key():
    validator = jsonschema.Draft7Validator(json.loads(json.dumps(json_schema())))
    validator.check_schema(validator.schema)
    for path in CASES.glob("*.toml"):
        validator.validate(tomllib.loads(path.read_text(encoding="utf-8")))
    assert not validator.is_valid(tomllib.loads(PLAIN.replace("bite_mm", "bight_mm")))


@pytest.mark.parametrize("path", sorted(CASES.glob("*.toml")), ids=lambda path: path.stem)
def test_every_field_of_an_example_is_there_and_has_its_declared_type(path):
    case = load_case(path)
    values = case.model_dump()
    assert type(case).model_validate(values).model_dump() == values


def test_a_default_does_not_stand_in_for_a_wrong_value():
    # The default irradiance of 1000 W/m² would make a second error of this diffuse light.
    with pytest.raises(InputError) as error:
        plain({"climate.irradiance_w_m2": "2000", "climate.diffuse_w_m2": 1500})
    assert [problem.key for problem in error.value.problems] == ["climate.irradiance_w_m2"]


def test_set_is_applied_before_any_file_is_read(case_file, cli):
    case_file.write_text(PLAIN.replace("absorptance = 0.5", 'optics_file = "gone.dat"'), encoding="utf-8")
    assert cli("check", case_file)[0] == 2
    assert cli("check", case_file, "--set", "glass.1.name=grau")[0] == 0
    case = load_case(case_file, {"glass.1.absorptance": 0.5})
    assert (case.model_dump(), case.changes) == (plain().model_dump(), {"glass.1.absorptance": 0.5})


def test_a_hash_in_a_value_of_set_starts_no_comment():
    assert [value_of(text) for text in ("44.2 #1 low-e", "44.2", "[1, 2]", "6,5", "")] == [
        "44.2 #1 low-e",
        44.2,
        [1, 2],
        "6,5",
        None,
    ]


@pytest.mark.parametrize(
    ("name", "data", "words"),
    [
        ("panes.xlsx", b"PK\3\4\0\0\1", "glassfem schedule TABLE"),
        ("pane.dxf", b"0\nSECTION\n", "under [pane]"),
        ("case.toml", b"[pane\n", "a heading is one word in brackets"),
        ("case.toml", b'title = "south\n', "quote is not closed"),
        ("case.toml", b"make_up = 6/16/4\n", "needs quotes"),
        ("case.toml", b'make_up = "1/4" grey"\n', "single quotes"),
        ("case.toml", b"[pane]\nwidth mm = 5\n", "no spaces"),
    ],
)
def test_a_file_that_is_no_case_gets_advice_that_applies(tmp_path, name, data, words):
    (tmp_path / name).write_bytes(data)
    with pytest.raises(InputError) as error:
        load_case(tmp_path / name)
    assert words in str(error.value)
