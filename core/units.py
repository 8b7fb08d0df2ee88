"""Other systems' units, in the engine's own metres and kilograms."""

FOOT = 0.3048
SURVEY_FOOT = 1200 / 3937
INCH = 0.0254
MILE = 5280 * FOOT
ACRE = 43_560 * FOOT**2
POUND = 0.45359237
TON = 2_000 * POUND
