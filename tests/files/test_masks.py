import pytest

import arraywidgets as aw

MASK = aw.Mask(
    [
        aw.Band(-90, -20, upper_db=-25.5),
        aw.Band(-5, 5, lower_db=-1.5),
        aw.Band(20, 90, upper_db=-25.5),
        aw.Band(40, 40, upper_db=-60),
    ]
)


def test_the_sample_is_read(samples):
    assert aw.read_mask(samples / "mask.csv") == MASK


@pytest.mark.parametrize(
    "text",
    [
        "Band;From °;To °;Max (dB);Min (dB)\nleft;−90;−20;−25,5;\nbeam;−5;5;–;−1,5\n"
        "right;20;90;−25,5;\njammer;40;;−60 dB;\n",
        "theta_min theta_max lower_db upper_db\n-90 -20 -inf -25.5\n-5 5 -1.5 inf\n"
        "20 90 none -25.5\n40 40 - -60\n",
        "start\tstop\tlower\tupper\n-90\t-20\t\t-25.5\n-5\t5\t-1.5\t\n20\t90\t\t-25.5\n40\t\t\t-60",
    ],
)
def test_other_spellings_give_the_same_mask(saved, text):
    assert aw.read_mask(saved(text)) == MASK


def test_radians_may_be_rounded_past_the_end(saved):
    (band,) = aw.read_mask(saved("start (rad),stop (rad),upper\n0.5236,1.571,-20")).bands
    assert (round(band.start_deg, 2), band.stop_deg) == (30, 90)


@pytest.mark.parametrize("suffix", [".csv", ".tsv", ".xlsx"])
def test_a_mask_survives_a_round_trip(tmp_path, suffix):
    for mask in MASK, aw.Mask.cosecant_squared():
        aw.write_mask(mask, tmp_path / f"mask{suffix}")
        assert aw.read_mask(tmp_path / f"mask{suffix}") == mask


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("start,stop,upper\n10,90,-20\n-90,-10,20", "row 3: upper_db.*Did you mean -20"),
        ("start,stop,upper\n10,120,-20", "row 2: stop_deg"),
        ("start,stop,upper\n10,90,", "row 2.*needs lower_db, upper_db or both"),
        ("start,stop,lower,upper\n20,90,-20", "row 2 has 3 cells"),
        ("start,stop,upper (linear)\n10,90,0.1", "row 2.*must be in dB"),
        ("start,stop,upper,lowr\n10,90,-3,-9", "'lowr' is not understood"),
        ("start,stop,lower,upper\n0,20,-3,\n10,90,,-20", "contradict"),
        ("10,90,-20\n-90,-10,-20", "columns="),
    ],
)
def test_what_cannot_be_a_mask_is_refused(saved, text, message):
    with pytest.raises(ValueError, match=message):
        aw.read_mask(saved(text))


def test_only_a_mask_with_bands_is_written(tmp_path):
    for mask in None, aw.Mask([]):
        with pytest.raises(ValueError, match="mask"):
            aw.write_mask(mask, tmp_path / "mask.csv")
