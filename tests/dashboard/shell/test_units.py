import pytest
from scipy import constants

from midstory.dashboard.shell import units


@pytest.mark.parametrize(
    ("quantity", "one_us_unit"),
    [
        (units.LENGTH, constants.foot),
        (units.AREA, constants.foot**2),
        (units.LAND_AREA, constants.acre),
        (units.DENSITY, 1 / constants.acre),
        (units.MASS, constants.short_ton),
        (units.LOAD, constants.short_ton / constants.acre),
        (units.BULK_DENSITY, constants.pound / constants.foot**3),
    ],
)
def test_conversions_agree_with_scipy(quantity, one_us_unit):
    assert quantity.shown(one_us_unit, "us") == pytest.approx(1, rel=1e-12)
    assert quantity.stored(1, "us") == pytest.approx(one_us_unit, rel=1e-12)


@pytest.mark.parametrize(
    ("value", "text"),
    [
        (0, "0"),
        (-0.0, "0"),
        (100, "100"),
        (1234567.8, "1,234,568"),
        (0.012345, "0.0123"),
        (-2.5, "−2.5"),
        (float("nan"), "–"),
    ],
)
def test_numbers_read_well(value, text):
    assert units.number(value) == text


def test_text_carries_the_unit():
    assert units.LENGTH.text(3.048, "us") == "10 ft"
    assert units.PERCENT.text(0.3866, "us") == "38.7%"
    assert units.STAND_DENSITY.title("Shrubs", "metric") == "Shrubs (per ha)"
