import pytest

from heliobase.handbooks.damage import clean_angle, clean_duration, clean_month, clean_number, clean_text


@pytest.mark.parametrize(
    ("scanned", "expected"),
    [
        ("177,9", 177.9),
        ("1,149.5", 1149.5),
        ("1,669,7", 1669.7),
        ("816. 1", 816.1),
        ("-13,0", -13.0),
        ("1,181", 1181),
        ("5.007", 5.007),
        (".309", 0.309),
        ("0,304", 0.304),
        ("\u0150", 0),
        ("\u00f5", 0),
        ("1O5", 105),
        ("$\\times 10^6$ 7.5", 7.5),
        ("^{x 10\u2076} 9.6", 9.6),
        ("", None),
        ("Total", None),
        ("_", None),
        ("1.0 <b>9</b>", 1.09),
        ("- 2.47 ( -2.60)", -2.47),
        ("~0 (~0)", 0),
        ("(.4)", None),
    ],
)
def test_damaged_numbers_are_read(scanned: str, expected: float | None) -> None:
    assert clean_number(scanned) == expected


@pytest.mark.parametrize(("scanned", "expected"), [("7.051", 7051), ("1, 021", 1021), (". 540", 540)])
def test_a_whole_column_has_no_decimal_point(scanned: str, expected: int) -> None:
    assert clean_number(scanned, whole=True) == expected


def test_minus_zero_loses_its_sign() -> None:
    assert str(clean_number("-0")) == "0.0"


@pytest.mark.parametrize("scanned", ["12x", "1.2.3", "nan", "1e5", "."])
def test_other_damage_is_not_guessed_at(scanned: str) -> None:
    with pytest.raises(ValueError, match="is not a number"):
        clean_number(scanned)


@pytest.mark.parametrize("scanned", ["12.5", ".5"])
def test_a_fraction_in_a_whole_column_is_refused(scanned: str) -> None:
    with pytest.raises(ValueError, match="is not a whole number"):
        clean_number(scanned, whole=True)


@pytest.mark.parametrize(
    ("scanned", "expected"),
    [("Sept.", "sep"), ("\u039d\u03bf\u03bd", "nov"), ("Annuai \u00b9", "annual"), ("", "annual")],
)
def test_month_labels(scanned: str, expected: str) -> None:
    assert clean_month(scanned) == expected


def test_angles_and_durations() -> None:
    assert [clean_angle(text) for text in ("55 \u207030'N", "30 ^o", "")] == [55.5, 30, None]
    assert [clean_duration(text) for text in ("9-30", "0")] == [9.5, 0]
    with pytest.raises(ValueError, match="is not an angle"):
        clean_angle("64049'")
    with pytest.raises(ValueError, match="is not hours and minutes"):
        clean_duration("9-75")


def test_names_lose_markup_and_list_numbers() -> None:
    assert clean_text("<b>Arizona</b>") == "Arizona"
    assert clean_text("7. Ft. Worth") == "Ft. Worth"
