"""CSV files in the layouts of PVGIS and the NSRDB. They are written here from pvlib's clear sky at known
moments, so the expected irradiance and the sun's place are pvlib's own."""

import numpy as np
import pandas as pd
import pvlib
import pytest

from glassfem.errors import InputError
from glassfem.sun.weather_files.reading import read_weather

TURIN, SYDNEY, DENVER, DELHI = (45, 8), (-33.9, 151.2), (39.7, -105.2), (28.6, 77.2)
PVGIS_FOOTER = ["", "T2m: 2-m air temperature (degree Celsius)", "", "PVGIS (c) European Union, 2001-2025"]


def sky(site, times):
    """Clear-sky irradiance, the sun's elevation, and an air temperature that tells the hour in UTC."""
    place = pvlib.location.Location(*site, altitude=100)
    sun = place.get_solarposition(times)
    table = place.get_clearsky(times, solar_position=sun, linke_turbidity=3).round(1)
    return table.assign(height=sun["elevation"], air=times.tz_convert("UTC").hour)


def year(start, step="h", zone="UTC"):
    times = pd.date_range(start, f"{start[:4]}-12-31 23:59", freq=step, tz=zone)
    return times[(times.month != 2) | (times.day != 29)]


def pvgis_header(site):
    latitude, longitude = site
    return [
        f"Latitude (decimal degrees):\t{latitude}",
        f"Longitude (decimal degrees): {longitude}",
        "Elevation (m): 100.0",
    ]


def pvgis_year(site, delay):
    times = year("2020-01-01")
    table = sky(site, times + pd.Timedelta(hours=delay))
    return [
        *pvgis_header(site),
        *[f"Irradiance Time Offset (h): {delay}"] * bool(delay),
        "month,year",
        *(f"{month},2020" for month in range(1, 13)),
        "time(UTC),T2m,RH,G(h),Gb(n),Gd(h),IR(h),WS10m,WD10m,SP",
        *(
            f"{time:%Y%m%d:%H%M},{row.air},80,{row.ghi},{row.dni},{row.dhi},280.0,2.5,257.0,99870.0"
            for time, row in zip(times, table.itertuples(), strict=True)
        ),
        *PVGIS_FOOTER,
    ]


def pvgis_series(times, slope=0):
    return [
        *pvgis_header(TURIN),
        *("Radiation database:\tPVGIS-SARAH3", "", "", f"Slope: {slope} deg. ", "Azimuth: 0 deg. "),
        "time,Gb(i),Gd(i),Gr(i),H_sun,T2m,WS10m,Int",
        *(
            f"{row.Index:%Y%m%d:%H%M},{row.ghi - row.dhi:.2f},{row.dhi},0,"
            f"{max(row.height, 0):.2f},{row.air},1,0.0"
            for row in sky(TURIN, times).itertuples()
        ),
        *PVGIS_FOOTER,
    ]


def nsrdb(site, times, local_zone):
    zone = times[0].utcoffset().total_seconds() / 3600
    return [
        "Source,Location ID,City,State,Country,Latitude,Longitude,Time Zone,Elevation,Local Time Zone",
        f"NSRDB,1,-,-,-,{site[0]},{site[1]},{zone:g},100,{local_zone}",
        "Year,Month,Day,Hour,Minute,Temperature,Clearsky DNI,DHI,DNI,GHI,Wind Speed,,",
        *(
            f"{row.Index:%Y,%m,%d,%H,%M},{row.air},1,{row.dhi},{row.dni},{row.ghi},2.5,,"
            for row in sky(site, times).itertuples()
        ),
    ]


@pytest.fixture
def read(tmp_path):
    def read(lines):
        (tmp_path / "download.csv").write_text("\r\n".join(lines), newline="")
        return read_weather(tmp_path / "download.csv")

    return read


def assert_is_the_sky(weather, site, utc_offset, moment):
    """The hour of a local day holds the sun and the light of this moment, given in UTC."""
    moment = pd.Timestamp(moment, tz="UTC")
    local, true = moment + pd.Timedelta(hours=utc_offset), sky(site, pd.DatetimeIndex([moment])).iloc[0]
    (day,) = np.flatnonzero((weather.month == local.month) & (weather.day_of_month == local.day))
    assert (weather.location.utc_offset / 3600, weather.days, weather.left_out) == (utc_offset, 365, 0)
    assert np.degrees(np.arcsin(weather.sun[day, local.hour, 2])) == pytest.approx(true.height, abs=0.01)
    # A mean of two moments half an hour apart is within 1% of the value between them, at this height.
    assert weather.daylight.direct_normal[day, local.hour] == pytest.approx(true.dni, rel=0.01)
    assert weather.air.temperature[day, local.hour] - 273.15 == pytest.approx(true.air)
    assert not any("sun_shift" in warning for warning in weather.warnings)


@pytest.mark.parametrize(
    ("site", "zone", "delay", "moment"),
    [
        (TURIN, 1, 0.1761, "2020-06-10 07:10:34"),
        (SYDNEY, 10, 0, "2020-03-05 23:00"),
        (DENVER, -7, 0.5, "2020-07-02 22:30"),
    ],
)
def test_a_typical_year_from_pvgis(read, site, zone, delay, moment):
    weather = read(pvgis_year(site, delay))
    assert_is_the_sky(weather, site, zone, moment)
    assert (weather.estimates.sky_temperature, weather.estimates.wind) == (0, 0)


def test_pvgis_saved_again_by_a_spreadsheet(read):
    lines = [line.replace(",", ";").replace(".", ",") + ";;" for line in pvgis_year(TURIN, 0.1761)]
    assert_is_the_sky(read(lines), TURIN, 1, "2020-06-10 07:10:34")


def test_hourly_data_from_pvgis_must_be_one_year_on_level_ground(read):
    times = year("2019-01-01 00:10")
    assert_is_the_sky(read(pvgis_series(times)), TURIN, 1, "2019-06-10 07:10")
    with pytest.raises(InputError, match="slope of 0 and with radiation components"):
        read(pvgis_series(times[:48], slope=35))
    with pytest.raises(InputError, match=r"2019-01-01 00:10 and 2020-01-01 00:10 .* Download a single year"):
        read(pvgis_series(times[:48].append(year("2020-01-01 00:10")[:48])))


@pytest.mark.parametrize(
    ("site", "start", "step", "clock", "zone", "moment"),
    [
        (DENVER, "2020-01-01 00:30", "h", "Etc/GMT+7", -7, "2020-07-02 22:30"),
        (DENVER, "2019-01-01", "30min", "UTC", -7, "2019-07-02 22:15"),
        (DELHI, "2019-01-01", "h", "Asia/Kolkata", 5.5, "2019-04-02 03:30"),
        (DELHI, "2019-01-01", "h", "UTC", 5.5, "2019-04-02 04:00"),
    ],
)
def test_a_year_from_the_nsrdb(read, site, start, step, clock, zone, moment):
    assert_is_the_sky(read(nsrdb(site, year(start, step, clock), zone)), site, zone, moment)


def test_downloads_that_lack_something_say_what(read):
    lines = nsrdb(DENVER, year("2019-01-01")[:48], -7)
    for old, new, message in [
        (",DNI,", ",Ozone,", "no column DNI. Download the file again"),
        ("39.7", "-", "no number for the latitude"),
        ("2019,01,02,05", "2019,02,30,05", "line 33 has the time '2019 02 30 05 00'"),
    ]:
        with pytest.raises(InputError, match=message):
            read([line.replace(old, new) for line in lines])
    with pytest.raises(InputError, match="has 8760 whole rows, and this has 983"):
        read(pvgis_year(TURIN, 0)[:1000])


def test_real_pvgis_rows_fit_the_sun_of_their_csv_header(shared, read):
    """PVGIS's EPW file for this site has the rows of its CSV file, and a header that puts them 0.8239 h
    before the end of each hour in UTC."""
    data, _ = pvlib.iotools.read_epw(shared / "files" / "weather" / "tmy_45.000_8.000_2005_2023.epw")
    rows = [
        f"{row.Index:%Y%m%d:%H%M},{row.temp_air},{row.ghi},{row.dni},{row.dhi}" for row in data.itertuples()
    ]
    header = [*pvgis_header(TURIN), "Irradiance Time Offset (h): 0.1761", "time(UTC),T2m,G(h),Gb(n),Gd(h)"]
    weather = read(header + rows)
    # The file has gaps, written as no light at all under a high sun. Local time is an hour ahead of its rows.
    is_dark = np.roll(data["ghi"].to_numpy() == 0, 1).reshape(-1, 24)
    assert weather.valid[~is_dark].all()
    assert not weather.valid[is_dark & (weather.sun[..., 2] > 0.5)].any()
    assert not any("sun_shift" in warning for warning in weather.warnings)
