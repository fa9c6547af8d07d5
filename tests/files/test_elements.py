import numpy as np
import pytest

import arraywidgets as aw
from arraywidgets.files.errors import NeedsOption

FRONT = np.arange(-90, 91, 10)
CIRCLE = np.arange(0, 360, 10)


def level_db(angle_deg):
    """A beam at +30°, so that a mirrored cut cannot pass for it."""
    return 12 * (np.cos(np.radians(np.asarray(angle_deg) - 30)) - 1)


def rows(template, *columns):
    return "".join(template.format(*cells) + "\n" for cells in zip(*columns, strict=True))


def assert_tilted(element, sign=1):
    np.testing.assert_allclose(element.theta_deg, FRONT, atol=1e-9)
    relative_db = element.level_db - element.level_db.max()
    np.testing.assert_allclose(relative_db, level_db(sign * FRONT), atol=1e-9)


def cst(quantity, unit, theta, phi, total, first, second):
    header = (
        f"# Far field\nTheta [deg.]  Phi   [deg.]  Abs({quantity:4})[{unit:6}]"
        f"   Abs(Theta)[{unit:6}]  Phase(Theta)[deg.]  Abs(Phi  )[{unit:6}]  Phase(Phi  )[deg.]"
        f"  Ax.Ratio[{unit:6}]    \n"
    )
    columns = np.broadcast_arrays(theta, phi, total, first, second)
    return header + "-" * 120 + "\n" + rows("  {}  {}  {}  {}  180.0  {}  0.0  40.0", *columns)


def msi(horizontal_db, vertical_db):
    return (
        "\nNAME Sector 7\nFREQUENCY 2450\nGAIN 7.69 dBd\nCOMMENT 1 2 3\nVERTICAL 36\n"
        + rows("{} {}", CIRCLE, -vertical_db)
        + "\nHORIZONTAL 36\n"
        + rows("{}\t{}", CIRCLE, -horizontal_db)
    ).replace("\n", "\r\n")


DB, POWER, FIELD = level_db(FRONT), 10 ** (level_db(FRONT) / 10), 10 ** (level_db(FRONT) / 20)
SIGNED = np.arange(-180, 180, 10)
POLAR, PHI = (grid.ravel() for grid in np.meshgrid(np.arange(0, 181, 10), [0, 90, 180, 270, 360]))
SPHERE_DB = level_db(np.where(PHI % 180 == 0, POLAR * np.cos(np.radians(PHI)), 30))
HFSS = '"Freq [GHz]","Phi [deg]","Theta [deg]","{}"\n'

LAYOUTS = {
    "decibels": "angle,level (dB)\n" + rows("{},{}", FRONT, DB),
    "dbi, reordered": "Gain [dBi];Theta\n" + rows("{};{}", DB + 7, FRONT).replace(".", ","),
    "linear gain is power": "theta_deg,gain (linear)\n" + rows("{},{}", FRONT, POWER),
    "linear level is field": "angle level_linear\n" + rows("{} {}", FRONT, FIELD),
    "field": "angle,field\n" + rows("{},{}", FRONT[::-1], FIELD[::-1]),
    "radians": "angle (rad),dB\n" + rows("{},{}", np.radians(FRONT), DB),
    "loss under a row of units": "angle,loss\ndeg,dB\n" + rows("{},{}", FRONT, -DB),
    "any name in db": "angle,Chamber B (dB)\n" + rows("{},{}", FRONT, DB),
    "full circle": "azimuth,gain_dB\n" + rows("{},{}", CIRCLE, level_db(CIRCLE)),
    "two planes": "angle,vertical (dB),horizontal (dB)\n" + rows("{},0,{}", FRONT, DB),
    "msi": msi(level_db(CIRCLE), level_db(-CIRCLE)),
    "cst dbi": cst("Dir.", "dBi", SIGNED, 0, level_db(SIGNED), -200, -200),
    "cst linear gain": cst("Grlz", "", FRONT, 0, POWER, 1, 1),
    "cst field": cst("E", "V/m", FRONT, 90, FIELD, 1, 1),
    "cst parts of a field": cst("E", "", FRONT, 0, 0, FIELD * (FRONT > 0), FIELD * (FRONT <= 0)),
    "cst parts of a gain": cst("Gain", "", FRONT, 0, 0, POWER - 0.01, 0.01),
    "cst parts in db": cst("Dir.", "dBi", FRONT, 0, 0, DB, -200),
    "cst sphere": cst("Dir.", "dBi", POLAR, PHI, SPHERE_DB, 0, 0),
    "cst azimuth": cst("Dir.", "dBi", 90, CIRCLE, level_db(CIRCLE), 0, 0),
    "hfss linear": HFSS.format("GainTotal []") + rows("10,0,{},{}", FRONT, POWER),
    "hfss reordered": "GainTotal [],Theta [deg],Phi [deg]\n" + rows("{},{},0", POWER, FRONT),
    "hfss db": HFSS.format("dB(RealizedGainTotal) []") + rows("10,0,{},{}", FRONT, DB),
    "hfss field": HFSS.format("mag(rETotal) [mV]") + rows("10,0,{},{}", FRONT, FIELD),
    "hfss traces": "\"Theta [deg]\",\"dB(GainTotal) [] - Freq='10GHz' Phi='0deg'\","
    "\"dB(GainTotal) [] - Freq='10GHz' Phi='90deg'\"\n" + rows("{},{},{}", FRONT, DB, DB[::-1]),
}


@pytest.mark.parametrize("layout", LAYOUTS)
def test_a_beam_at_30_degrees_is_read_from_every_layout(saved, layout):
    assert_tilted(aw.read_element(saved(LAYOUTS[layout])))


@pytest.mark.parametrize(
    ("layout", "cut", "name"),
    [
        ("msi", "Vertical", "Sector 7, vertical"),
        ("cst sphere", 180, "table, phi=180"),
        ("hfss traces", "phi = 90", "table, phi=90"),
    ],
)
def test_another_cut_can_be_chosen(saved, layout, cut, name):
    element = aw.read_element(saved(LAYOUTS[layout]), cut=cut)
    assert_tilted(element, sign=-1)
    assert element.name == name


def test_a_column_or_a_cone_can_be_the_cut(saved):
    assert not aw.read_element(saved(LAYOUTS["two planes"]), cut="vertical").level_db.any()
    cone = aw.read_element(saved(LAYOUTS["cst sphere"]), cut="theta=30")
    np.testing.assert_allclose(cone.level_db, 0, atol=1e-9)


def test_the_first_frequency_is_the_default_and_another_can_be_chosen(saved):
    path = saved(LAYOUTS["hfss db"] + rows("12,0,{},{}", FRONT, DB[::-1]))
    assert_tilted(aw.read_element(path))
    assert_tilted(aw.read_element(path, frequency_hz=12e9), sign=-1)
    with pytest.raises(NeedsOption, match=r"nearest is frequency_hz=1\.2e\+10"):
        aw.read_element(path, frequency_hz=13e9)


def test_a_cut_of_one_side_is_mirrored(saved):
    element = aw.read_element(saved("angle,gain (dB)\n0,0\n45,-3\n90,-20\n"))
    assert element.level_db.tolist() == [-20, -3, 0, -3, -20]


def test_angles_from_the_axis_or_a_beam_that_faces_away_need_broadside_deg(saved):
    for angles, broadside_deg in (FRONT + 90, 90), (CIRCLE, 150):
        path = saved("angle,dB\n" + rows("{},{}", angles, level_db(angles - broadside_deg)))
        with pytest.raises(NeedsOption, match="broadside_deg="):
            aw.read_element(path)
        assert_tilted(aw.read_element(path, broadside_deg=broadside_deg))


def test_cst_no_data_is_a_gap_and_not_a_null(saved):
    element = aw.read_element(saved(cst("Dir.", "dBi", FRONT, 0, np.where(FRONT, DB, -200), 0, 0)))
    assert 0 not in element.theta_deg
    assert element.level_db.min() == pytest.approx(DB.min())


def test_the_ends_are_interpolated_where_no_sample_is_there(saved):
    element = aw.read_element(saved("angle,field\n-100,0.1\n-80,0.3\n0,1\n80,0.6\n100,0.2\n"))
    np.testing.assert_allclose(10 ** (element.level_db / 20), [0.2, 0.3, 1, 0.6, 0.4])


def test_an_element_from_a_file_serves_in_patterns_metrics_and_searches(saved):
    element = aw.read_element(saved(LAYOUTS["msi"]))
    alone = aw.LinearArray([0], element=element)
    np.testing.assert_allclose(alone.pattern(FRONT).db, DB, atol=1e-6)
    assert alone.metrics().peak_deg == pytest.approx(30, abs=0.01)
    mask = aw.Mask([aw.Band(-90, -25, upper_db=-22), aw.Band(25, 90, upper_db=-22)])
    array = aw.LinearArray.uniform(8, element=element)
    assert not mask.is_met(array)
    assert aw.optimize(aw.Problem(array, aw.Amplitudes(symmetric=True), mask)).met


@pytest.mark.parametrize(
    ("text", "options", "message"),
    [
        (rows("{},{}", FRONT, DB), {}, "no header.*columns="),
        ("angle,gain\n" + rows("{},{}", FRONT, POWER), {}, r"'gain \(dB\)' or 'gain \(linear\)'"),
        ("angle,amplitude\n" + rows("{},{}", FRONT, DB), {}, "no unit"),
        ("angle,gain (linear)\n" + rows("{},{}", FRONT, DB), {}, "row 2.*is negative"),
        ("angle,gain (linear)\n" + rows("{},0", FRONT), {}, "no radiation"),
        (
            "angle,dB\n" + rows("{},{}", FRONT[:14], DB[:14]),
            {},
            "rows 2 to 15 run from -90° to 40°",
        ),
        ("angle,dB\n" + rows("{},{}", np.radians(FRONT), DB), {}, "radians"),
        ("angle,dB\n" + rows("{},0", CIRCLE[:25]), {}, "up to 90° on each side"),
        ("angle,dB\n0,0\n", {}, "up to 90° on each side"),
        (LAYOUTS["decibels"] + "0,-7\n", {}, "row 21 gives another level for the angle of row 11"),
        (cst("Dir.", "dBi", FRONT, 0, np.where(FRONT < 0, -200, DB), 0, 0), {}, "no data at 9"),
        (LAYOUTS["msi"].rsplit("\n", 3)[0], {}, "announces 36 angles, but 34 follow"),
        (LAYOUTS["msi"].replace("\n20\t", "\n2O\t"), {}, "row 47.*not a number"),
        (msi(-level_db(CIRCLE), 0 * CIRCLE), {}, "MSI losses are dB below"),
        (LAYOUTS["msi"], {"cut": "verticle"}, "Did you mean 'vertical'"),
        (LAYOUTS["cst sphere"], {"cut": 80}, "nearest is cut='phi=90'"),
        (LAYOUTS["cst sphere"], {"cut": "vertical"}, "unknown cut"),
        (LAYOUTS["cst sphere"], {"cut": float("nan")}, "cut must be"),
        (LAYOUTS["decibels"], {"cut": 90}, "no phi"),
        (LAYOUTS["decibels"], {"broadside_deg": "up"}, "broadside_deg must be"),
        ("position,amplitude\n0,1\n0.5,1", {}, "columns="),
    ],
    ids=lambda value: str(value)[-30:],
)
def test_what_cannot_be_an_element_is_refused(saved, text, options, message):
    with pytest.raises(ValueError, match=message):
        aw.read_element(saved(text), **options)


def test_a_real_msi_file(outside_samples):
    path = outside_samples / "anonymous.msi"
    horizontal, vertical = aw.read_element(path), aw.read_element(path, cut="vertical")
    assert horizontal.name == "Anonymous-12345, horizontal"
    assert horizontal.level_db[[89, 90, 111]].tolist() == [-0.26, -0.27, -0.17]
    assert vertical.level_db[[89, 90, 110]].tolist() == [-0.34, -0.17, -4.70]


def test_a_real_cst_file_holds_the_pattern_of_a_half_wave_dipole(outside_samples):
    path = outside_samples / "oskar_dipole_CST_phi0_phi90.txt"
    theta = np.radians(np.arange(-80, 81, 8))
    expected_db = 20 * np.log10(np.cos(np.pi / 2 * np.sin(theta)) / np.cos(theta))
    along_the_wire = aw.LinearArray([0], element=aw.read_element(path))
    np.testing.assert_allclose(along_the_wire.pattern(np.degrees(theta)).db, expected_db, atol=0.01)
    assert not aw.read_element(path, cut=90).level_db.any()
