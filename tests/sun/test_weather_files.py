"""Reading weather. Expected values are the files' own, or those of pvlib's readers and models."""

import math
import subprocess
import sys
import zipfile

import numpy as np
import pandas as pd
import pvlib
import pytest
from sun.moments import sample_days, sample_hours

from glassfem.errors import InputError
from glassfem.sun.exposure import Surroundings, expose
from glassfem.sun.orientation import Orientation
from glassfem.sun.weather_files.formats import parse
from glassfem.sun.weather_files.reading import read_weather, weather_path

GREENSBORO = "pvlib:723170TYA.CSV"
LOCATION = "LOCATION,Grünau,NC,USA,TMY3,1,36.1,-79.95,-5,273"
FIELD = {"temp": 6, "infrared": 12, "ghi": 13, "dni": 14, "dhi": 15, "wind": 21, "snow": 30}
NOON = 100 * 24 + 12


@pytest.fixture(scope="module")
def tmy3():
    return pvlib.iotools.read_tmy3(weather_path(GREENSBORO))[0]


@pytest.fixture(scope="module")
def year(tmy3):
    """Greensboro as rows of an EPW file, with a sky 10 K below the air and snow on 1 January."""
    rows = []
    for i, (date, ghi, dni, dhi, temp, wind) in enumerate(
        tmy3[["Date (MM/DD/YYYY)", "ghi", "dni", "dhi", "temp_air", "wind_speed"]].to_numpy()
    ):
        month, day, number = date.split("/")
        row = [number, month, day, i % 24 + 1, 0, "?", *[0] * 29]
        values = (temp, 5.670374419e-8 * (temp + 263.15) ** 4, ghi, dni, dhi, wind, 5 * (i < 24))
        for index, value in zip(FIELD.values(), values, strict=True):
            row[index] = value
        rows.append(row)
    return rows


@pytest.fixture
def rows(year):
    return [list(row) for row in year]


@pytest.fixture
def read(tmp_path):
    def read(rows, location=LOCATION, edit=lambda text: text, **options):
        lines = [location, *['COMMENTS 1,"open quote'] * 6, "DATA PERIODS,1,1,Data,Sunday,1/1,12/31"]
        text = "\n".join(lines + [",".join(map(str, row)) for row in rows])
        (tmp_path / "year.epw").write_text(edit(text), encoding="cp1252")
        return read_weather("year.epw", tmp_path, **options)

    return read


def test_the_descriptions_import_without_heavy_libraries():
    code = (
        "import sys, glassfem.sun.obstructions, glassfem.sun.exposure;"
        "print([name for name in ('pvlib', 'pandas', 'shapely') if name in sys.modules])"
    )
    assert subprocess.check_output([sys.executable, "-c", code], text=True).strip() == "[]"


@pytest.mark.parametrize("sky", ["perez", "isotropic"])
def test_a_tmy3_year_matches_pvlib_with_the_sun_at_mid_hour(tmy3, sky):
    moments = sample_hours(read_weather(GREENSBORO))
    times = tmy3.index - pd.Timedelta(minutes=30)
    sun = pvlib.solarposition.get_solarposition(times, 36.1, -79.95, 273)
    zenith, azimuth = sun["apparent_zenith"].to_numpy(), sun["azimuth"].to_numpy()
    light = [tmy3[key].to_numpy(dtype=float) for key in ("dni", "ghi", "dhi")]
    extra = pvlib.irradiance.get_extra_radiation(times).to_numpy()
    day = (zenith < 90) & (light[2] > 0)
    for facing, tilt in [(0, 90), (100, 90), (200, 30), (270, 120), (0, 0)]:
        expected = pvlib.irradiance.get_total_irradiance(
            tilt, facing, zenith, azimuth, *light, dni_extra=extra, albedo=0.3, model=sky
        )
        pane = Orientation(math.radians(facing), math.radians(tilt))
        found = expose(moments, pane, Surroundings(sky, 0.3, None))
        # A sky part that is negative without the circumsolar light is raised to zero: never less than pvlib.
        excess = (found.total.ravel() - expected["poa_global"])[day]
        assert excess.min() > -0.5
        assert excess[found.sky.ravel()[day] > 0].max() < 0.5
        incidence = np.minimum(pvlib.irradiance.aoi(tilt, facing, zenith, azimuth), 90)
        assert np.degrees(found.incidence).ravel()[day] == pytest.approx(incidence[day], abs=0.01)


def test_epw_and_tmy3_hours_mean_the_same(read, rows):
    epw, tmy3 = read(rows), read_weather(GREENSBORO)
    assert epw.sun == pytest.approx(tmy3.sun)
    assert np.array_equal(epw.daylight.direct_normal, tmy3.daylight.direct_normal)
    assert (epw.location.name, epw.left_out, epw.warnings) == ("Grünau", 0, ())
    assert np.allclose(epw.air.sky_temperature, epw.air.temperature - 10)
    assert epw.air.snow.sum() == 24
    assert (tmy3.estimates.sky_temperature, tmy3.estimates.snow, tmy3.estimates.wind) == (8760, 8760, 0)


def test_missing_and_impossible_values_are_left_out_and_bridged(read, rows):
    faults = [("dni", 9999), ("dni", -999), ("dni", 1400), ("ghi", 9999), ("ghi", 1700), ("dhi", 1200)]
    faults += [("temp", 99.9), ("temp", -99.9), ("dni", ""), ("dhi", "n/a"), ("ghi", "inf"), ("dni", -9)]
    hours = [NOON + 72 * i for i in range(len(faults))]
    for hour, (key, value) in zip(hours, faults, strict=True):
        rows[hour][FIELD[key]] = value
    rows[1][FIELD["ghi"]] = 500  # at night
    rows[NOON - 24][13:16] = [0, 0, 0]
    rows[NOON - 48][13:16] = [800, 0, 100]
    rows[NOON - 72].insert(8, 0)
    weather = read(rows)
    expected = [1, NOON - 72, NOON - 48, NOON - 24, *hours]
    assert np.flatnonzero(~weather.valid).tolist() == expected
    assert f"{len(expected)} of 8760 hours" in weather.warnings[0]
    for values in (weather.daylight.direct_normal.ravel(), weather.air.temperature.ravel()):
        assert values[hours] == pytest.approx((values[np.array(hours) - 1] + values[np.array(hours) + 1]) / 2)
    moments = sample_days(weather, 100, 600)
    assert (moments.seconds[~moments.valid] / 600).tolist() == list(range(72, 78))


def test_a_long_gap_keeps_its_days_and_nights(read, rows):
    weather = read(rows[:2400] + rows[2520:])
    assert weather.left_out == 120
    noon = weather.daylight.global_horizontal[99:106, 12]
    assert noon == pytest.approx(np.linspace(noon[0], noon[-1], 7))
    assert not weather.daylight.global_horizontal[99:106, :4].any()


def test_direct_light_at_night_is_no_load(read, rows):
    for row in rows[::24]:
        row[FIELD["dni"]] = 300
    weather = read(rows)
    assert weather.left_out == 0
    assert not weather.daylight.direct_normal[:, 0].any()


def test_lesser_gaps_are_estimated_and_counted_apart(read, rows):
    rows[NOON][FIELD["infrared"]] = 9999
    rows[NOON][FIELD["wind"]], rows[NOON + 1][FIELD["wind"]] = 999, -999.9
    for row in rows[:3]:
        row[FIELD["snow"]], row[FIELD["temp"]], row[FIELD["infrared"]] = 999, -60, 100
    weather = read(rows)
    counts = weather.estimates
    assert (weather.left_out, counts.sky_temperature, counts.wind, counts.snow) == (0, 1, 2, 3)
    assert weather.air.wind[100, 12] == 0
    assert weather.air.snow[0, 0] == 1
    assert weather.air.sky_temperature[100, 12] == pytest.approx(
        0.0552 * weather.air.temperature[100, 12] ** 1.5
    )


def test_a_snow_depth_of_zero_all_year_is_not_believed_in_frost(read, rows):
    for row in rows:
        row[FIELD["snow"]] = 0
    air = read(rows).air
    assert air.snow[air.temperature.mean(axis=1).argmin()].all()
    assert not air.snow[150:250].any()


def test_a_leap_day_and_the_order_of_rows(read, rows):
    leap_day = [[2016, 2, 29, *row[3:]] for row in rows[58 * 24 : 59 * 24]]
    weather = read(rows[4000:] + leap_day + rows[:4000])
    assert (weather.days, weather.left_out, weather.label(59, 5400)) == (366, 0, "29 Feb 01:30")
    assert weather.air.temperature[101, 12] == pytest.approx(rows[NOON][FIELD["temp"]] + 273.15)


def test_semicolons_and_decimal_commas(read, rows):
    weather = read(rows, edit=lambda text: text.replace(",", ";").replace(".", ","))
    assert weather.location.latitude == pytest.approx(math.radians(36.1))
    assert weather.air.temperature.ravel() - 273.15 == pytest.approx([row[6] for row in rows])


@pytest.mark.parametrize("thousand", ['"1,013"', "1\N{NO-BREAK SPACE}013"])
def test_a_thousands_separator_does_not_cost_the_brightest_hour(read, rows, thousand):
    rows[NOON][FIELD["dni"]] = thousand
    weather = read(rows)
    assert (weather.left_out, weather.daylight.direct_normal[100, 12]) == (0, 1013)


@pytest.mark.parametrize(("delimiter", "decimal", "thousand"), [(";", ",", "."), ("\t", ".", ",")])
def test_thousands_and_decimals_are_told_apart(read, rows, delimiter, decimal, thousand):
    rows[NOON][FIELD["dni"]], rows[NOON][FIELD["wind"]] = "1~013", "1.250"
    marks = str.maketrans(",.~", delimiter + decimal + thousand)
    weather = read(rows, edit=lambda text: text.translate(marks))
    assert (weather.daylight.direct_normal[100, 12], weather.air.wind[100, 12]) == (1013, 1.25)


def test_a_clock_that_is_out_is_reported_and_can_be_corrected(read, rows):
    location = LOCATION.replace(",-5,", ",-4.5,")
    assert "+30 minutes, set site.sun_shift_h = 0.5." in read(rows, location).warnings[0]
    assert "site.sun_shift_h = 0.5." in read(rows, location, sun_shift=-900).warnings[0]
    assert read(rows, location, sun_shift=1800).warnings == ()


def test_rows_in_utc_are_refused_with_the_shift_that_corrects_them(read, rows):
    in_utc = [[*row[:6], *rows[index - 5][6:]] for index, row in enumerate(rows)]
    with pytest.raises(InputError, match=r"set site.sun_shift_h = -5\.$"):
        read(in_utc)
    assert read(in_utc, sun_shift=-5 * 3600).left_out == 0


def test_a_file_that_is_cut_short_is_not_blamed_on_its_header(read, rows):
    with pytest.raises(InputError, match=r"among them\. Use a complete year"):
        read(rows[:6000])


@pytest.mark.parametrize(
    "location",
    [
        f"{LOCATION},BSk",
        f"{LOCATION},12,2024,v2",
        LOCATION.replace("Grünau", "Grünau,Airport"),
        LOCATION.replace("Grünau", "Grünau,Airport") + ",7",
    ],
)
def test_vendors_extra_fields(read, rows, location):
    weather = read([[*row, "extra", 1] for row in rows], location)
    assert (weather.location, weather.warnings) == (read(rows).location, ())


def test_a_station_number_is_not_taken_for_the_latitude():
    header = "LOCATION,Zürich,SMA,-,CHE,MN7,0,47.4,8,1,556\n"
    location = parse(header + ",".join(["1"] * 35)).location
    assert (math.degrees(location.latitude), location.altitude) == pytest.approx((47.4, 556))


@pytest.mark.parametrize(("minutes", "declared"), [((15, 30, 45, 60), 4), ((0, 30), 1), ((60, 60), 2)])
def test_steps_under_an_hour_are_averaged(read, rows, minutes, declared):
    steps = [[*row[:4], minute, *row[5:]] for row in rows for minute in minutes]
    first = NOON * len(minutes)
    steps[first][FIELD["temp"]] += 1
    steps[first + 1][FIELD["temp"]] -= 1
    # The code for a missing value must not enter a mean.
    steps[first + len(minutes)][FIELD["temp"]] = 99.9
    weather = read(steps, edit=lambda text: text.replace("PERIODS,1,1", f"PERIODS,1,{declared}"))
    assert weather.air.temperature.ravel() - 273.15 == pytest.approx([row[6] for row in rows], abs=1e-9)
    assert weather.daylight.direct_normal == pytest.approx(read(rows).daylight.direct_normal)
    assert f"{len(minutes)} rows an hour, which are averaged" in weather.warnings[0]


def test_a_beam_that_is_missing_at_low_sun_is_put_back(read, rows):
    whole = read(rows)
    low = whole.sun[..., 2] < np.sin(np.radians(10))
    for row, is_low in zip(rows, low.ravel(), strict=True):
        row[FIELD["dni"]] *= not is_low
    weather = read(rows)
    assert weather.left_out == 0
    assert "no direct irradiance at low sun" in weather.warnings[0]
    # The file rounds global and diffuse to 1 W/m², and they are means of an hour in which the sun rises 12°.
    bright = low & (whole.sun[..., 2] > np.sin(np.radians(5))) & (whole.daylight.direct_normal > 200)
    found, true = weather.daylight.direct_normal[bright], whole.daylight.direct_normal[bright]
    assert found.mean() == pytest.approx(true.mean(), rel=0.1)
    assert np.array_equal(weather.daylight.direct_normal[~low], whole.daylight.direct_normal[~low])


def test_an_archive_is_read_if_it_holds_one_weather_file(read, rows, tmp_path):
    plain = read(rows)

    def zipped(*names):
        with zipfile.ZipFile(tmp_path / "site.zip", "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
            for name in names:
                archive.write(tmp_path / "year.epw", name)
        return tmp_path / "site.zip"

    weather = read_weather(zipped("site.stat", "a/site.EPW", "__MACOSX/a/._site.EPW", "site.csv"))
    assert np.array_equal(weather.air.temperature, plain.air.temperature)
    for names, message in [
        (("a.epw", "b.epw"), "2 weather files: a.epw, b.epw"),
        (("site.stat",), "no EPW or CSV file, only site.stat"),
        (("xl/workbook.xml",), "Excel workbook"),
    ]:
        with pytest.raises(InputError, match=message):
            read_weather(zipped(*names))
    (tmp_path / "site.zip").write_bytes(zipped("a.epw").read_bytes()[:5000])
    with pytest.raises(InputError, match=r"cut short or damaged\. Download it again"):
        read_weather(tmp_path / "site.zip")


@pytest.mark.parametrize(
    ("change", "message"),
    [
        (lambda rows: rows[:6000], "2760 of 8760 hours"),
        (lambda rows: rows[24 * 11 :], "11 days of January"),
        (lambda rows: [row for row in rows if row[3] != 13], "from 12:00"),
        (lambda rows: [[*row[:14], 0, *row[15:]] for row in rows], "missing or impossible"),
        (lambda rows: [[*row[:13], 0, 0, 0, *row[16:]] for row in rows], "missing or impossible"),
        (lambda rows: rows + rows[:1], "line 8769 is for the same hour of the year as line 9"),
        (lambda rows: [[2001, 2, 30, *rows[0][3:]], *rows], "line 9 starts with"),
        (lambda rows: [], "no data rows"),
    ],
)
def test_a_year_that_cannot_be_trusted_is_refused(read, rows, change, message):
    with pytest.raises(InputError, match=message):
        read(change(rows))


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("36.1", "136.1", "latitude is 136.1"),
        ("36.1", "north", "four numbers"),
        ("36.1", "-36.1", "impossible|Check the longitude"),
        ("-79.95", "79.95", "Check the longitude"),
        (",-5,", ",-3,", "time zone"),
        ("LOCATION", "PLACE", "not an EPW file"),
    ],
)
def test_a_wrong_header_is_refused(read, rows, old, new, message):
    with pytest.raises(InputError, match=message):
        read(rows, LOCATION.replace(old, new))


def test_an_unknown_bundled_file_lists_the_choices():
    with pytest.raises(InputError, match="703165TY"):
        read_weather("pvlib:Altitude.h5")


@pytest.mark.parametrize(
    ("name", "azimuth", "peak", "when", "days", "left_out"),
    [
        ("USA_CO_Aurora-Buckley.Field.ANGB.724695_TMY3.epw", 180, 944.9, "07 Jan 11:30", 365, 0),
        ("mannheim.epw", 90, 912.1, "15 Aug 07:30", 365, 1),
        ("Zuerich-SMA_2016.epw", 270, 859.4, "01 Sep 16:30", 366, 120),
        ("tmy_45.000_8.000_2005_2023.epw", 90, 810.5, "01 Jun 08:30", 365, 30),
    ],
)
def test_real_files_peak_where_pvlib_alone_does(shared, name, azimuth, peak, when, days, left_out):
    weather = read_weather(shared / "files" / "weather" / name)
    moments = sample_hours(weather)
    total = expose(moments, Orientation(math.radians(azimuth)), Surroundings("isotropic", 0.2, None)).total
    assert total.max() == pytest.approx(peak, abs=0.1)
    assert weather.label(0, moments.seconds.flat[total.argmax()] + 86400 * (total.argmax() // 24)) == when
    assert (weather.days, weather.left_out) == (days, left_out)
