"""Sampling, design days and exposure, against pvlib's solar position and closed forms."""

import math
from dataclasses import fields, replace

import numpy as np
import pandas as pd
import pvlib
import pytest
from sun.moments import sample_days, sample_hours

from glassfem.errors import InputError
from glassfem.sun.design_days import design_days
from glassfem.sun.exposure import Surroundings, expose
from glassfem.sun.orientation import Orientation, direction
from glassfem.sun.sampling import sample
from glassfem.sun.weather_files.reading import read_weather


def site(latitude, longitude=10, **options):
    return design_days(math.radians(latitude), math.radians(longitude), 263.15, 308.15, **options)


@pytest.fixture(scope="module", params=["pvlib:723170TYA.CSV", "pvlib:703165TY.csv"])
def year(request):
    return read_weather(request.param)


@pytest.mark.parametrize(
    ("latitude", "longitude", "zone"), [(47, 8, 1), (-34, 151, 10), (0, -78, -5), (78, 15, 1)]
)
def test_the_sun_between_mid_hours_is_where_pvlib_puts_it(latitude, longitude, zone):
    weather = site(latitude, longitude)
    for month in (3, 6, 12):
        found = sample_days(weather, month - 1, 300).sun[0, :-1]
        times = pd.date_range(f"2001-{month}-21", periods=288, freq="5min", tz="UTC") - pd.Timedelta(
            hours=zone
        )
        sun = pvlib.solarposition.get_solarposition(times, latitude, longitude)
        expected = direction(np.radians(sun["azimuth"]), np.radians(sun["apparent_elevation"]))
        assert np.linalg.norm(found - expected, axis=1)[expected[:, 2] > 0].max(initial=0) < math.radians(
            0.012
        )


def test_mid_hour_values_are_met(year):
    moments = sample_days(year, np.arange(year.days), 900)
    for hourly, fine in ((year.daylight, moments.daylight), (year.air, moments.air)):
        for field in fields(hourly):
            assert np.allclose(getattr(fine, field.name)[:, 2::4], getattr(hourly, field.name), atol=1e-9)


def test_sunrise_and_sunset_bring_no_spike_and_no_jump(year):
    def direct(step):
        moments = sample_days(year, np.arange(0, 365, 15), step)
        light = moments.daylight.direct_normal + moments.daylight.circumsolar_normal
        assert not light[moments.sun[..., 2] <= 0].any()
        assert light.max() <= (year.daylight.direct_normal + year.daylight.circumsolar_normal).max() + 1e-9
        return np.abs(np.diff(light)).max()

    # A jump would stay as large when the step shrinks.
    assert direct(15) < 0.3 * direct(120)


@pytest.mark.parametrize("azimuth", [90, 180, 270])
def test_halving_the_step_barely_moves_the_peak(year, azimuth):
    pane = Orientation(math.radians(azimuth))
    days = np.argsort(expose(sample_hours(year), pane).total.max(axis=1))[-10:]
    coarse, fine = (expose(sample_days(year, days, step), pane).total.max() for step in (900, 450))
    assert coarse == pytest.approx(fine, rel=0.002)


def test_a_year_wraps_round_and_a_design_day_repeats(year):
    assert sample(year, 0, -1800).air.temperature == year.air.temperature[-1, 23]
    days = site(50)
    moments = sample_days(days, 5, 1800, lead=86400)
    assert (moments.day == 5).all()
    assert moments.air.temperature[0, :49] == pytest.approx(moments.air.temperature[0, 48:])


@pytest.mark.parametrize(("latitude", "coldest", "sunny_side"), [(45, 0, 180), (-45, 6, 0)])
def test_design_days_follow_the_hemisphere(latitude, coldest, sunny_side):
    weather = site(latitude)
    air = weather.air.temperature
    assert weather.weight.sum() == 365
    assert air[coldest].min() == pytest.approx(263.15, abs=0.1)
    assert air[coldest - 6].max() == pytest.approx(308.15, abs=0.1)
    assert np.ptp(air, axis=1) == pytest.approx(15, abs=0.2)
    assert (weather.air.snow[coldest, 0], weather.air.snow[coldest - 6, 0]) == (1, 0)
    moments = sample_hours(weather)
    assert expose(moments, Orientation(math.radians(sunny_side))).direct[coldest].max() > 800
    assert not expose(moments, Orientation(math.radians(180 - sunny_side))).direct[coldest].any()


def test_design_days_are_brighter_than_the_measured_year(year):
    where, air = year.location, year.air.temperature
    days = design_days(where.latitude, where.longitude, air.min(), air.max(), altitude=where.altitude)
    for pane in [*(Orientation(turn * math.pi / 2) for turn in range(4)), Orientation(math.pi, 0.5)]:
        design, measured = (expose(sample_hours(weather), pane).total.max() for weather in (days, year))
        assert measured < design < 1.3 * measured


@pytest.mark.parametrize("latitude", [90, 67, -90])
def test_polar_days_and_high_mountains_stay_possible(latitude):
    total = expose(sample_days(site(latitude, altitude=5000), np.arange(12), 600), Orientation(0, 0)).total
    assert 0 <= total.min() < total.max() < 1400


def test_ground_snow_radiant_temperature_and_wind():
    moments = sample(site(45), [0, 6], 12.5 * 3600)
    moments = replace(moments, air=replace(moments.air, wind=np.array([4.0, 8.0])))
    level, air = moments.daylight.global_horizontal, moments.air
    wall = expose(moments, Orientation(math.pi))
    assert wall.ground == pytest.approx(level * [0.7, 0.2] / 2)
    assert expose(moments, Orientation(0), Surroundings(snow_albedo=None)).ground == pytest.approx(
        level * 0.1
    )
    assert expose(moments, Orientation(0), Surroundings(albedo=0.9)).ground == pytest.approx(level * 0.45)
    assert wall.wind == pytest.approx([1, 2])
    assert wall.radiant**4 == pytest.approx(
        2**-1.5 * air.sky_temperature**4 + (1 - 2**-1.5) * air.temperature**4
    )
    roof, soffit = expose(moments, Orientation(0, 0)), expose(moments, Orientation(0, math.pi))
    assert roof.total == pytest.approx(level)
    assert roof.radiant == pytest.approx(air.sky_temperature)
    assert soffit.radiant == pytest.approx(air.temperature)
    assert (wall.direct > expose(moments, Orientation(math.pi), Surroundings("isotropic")).direct).all()


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda: site(95), "latitude"),
        (lambda: site(45, math.nan), "longitude"),
        (lambda: design_days(0, 0, 300, 280), "summer"),
        (lambda: design_days(0, 0, -10, 30), "winter"),
        (lambda: Orientation(180), "azimuth"),
        (lambda: Surroundings("hay"), "perez or isotropic"),
        (lambda: Surroundings(albedo=20), "albedo"),
        (lambda: sample(site(45), 12, 0), "0 to 11"),
    ],
)
def test_bad_input_is_named(make, message):
    with pytest.raises(InputError, match=message):
        make()
