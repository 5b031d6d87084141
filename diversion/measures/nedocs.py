"""The National Emergency Department Overcrowding Score (Weiss and others, 2004)."""

from collections.abc import Mapping
from fractions import Fraction
from typing import NamedTuple

MOST_VENTILATED = 2
HIGHEST_SCORE = 200


class NedocsInput(NamedTuple):
    minimum: int
    maximum: int
    is_count: bool = True


INPUTS = {
    "patients": NedocsInput(0, 10_000),
    "ed_beds": NedocsInput(1, 10_000),
    "admits": NedocsInput(0, 10_000),
    "inpatient_beds": NedocsInput(1, 10_000),
    "ventilated": NedocsInput(0, 10_000),
    "longest_admit_hours": NedocsInput(0, 10_000, is_count=False),
    "door_to_bed_hours": NedocsInput(0, 10_000, is_count=False),
}
USUAL_BANDS = (
    {"name": "Not busy", "colour": "green"},
    {"name": "Busy", "colour": "green", "at_least": 21},
    {"name": "Extremely busy", "colour": "yellow", "at_least": 61},
    {"name": "Overcrowded", "colour": "orange", "at_least": 101},
    {"name": "Severely overcrowded", "colour": "red", "at_least": 141},
    {"name": "Dangerously overcrowded", "colour": "black", "at_least": 181},
)


def nedocs_score(inputs: Mapping[str, float], *, capped: bool) -> Fraction:
    """Work out the score, unrounded. If capped, two ventilated patients count, and it is 0-200."""
    given = {name: Fraction(str(inputs[name])) for name in INPUTS}
    ventilated = given["ventilated"]
    if capped:
        ventilated = min(ventilated, Fraction(MOST_VENTILATED))
    score = (
        -20
        + Fraction("85.8") * given["patients"] / given["ed_beds"]
        + 600 * given["admits"] / given["inpatient_beds"]
        + Fraction("13.4") * ventilated
        + Fraction("0.93") * given["longest_admit_hours"]
        + Fraction("5.64") * given["door_to_bed_hours"]
    )
    return min(max(score, Fraction(0)), Fraction(HIGHEST_SCORE)) if capped else score
