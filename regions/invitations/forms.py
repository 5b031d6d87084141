"""The form that takes a list of people to invite."""

from typing import Any

from django import forms

from regions.invitations.rows import filled_lines
from regions.models import Facility, Region
from regions.pages.forms import ROLE_CHOICES, workplaces
from regions.roles import Role

MOST_LINES = 200
MOST_CHARACTERS = 100_000
EXAMPLE = "Pat Lowry, pat@example.org, nurse, General Hospital\nSam Ortiz, , dispatcher"


class BatchForm(forms.Form):
    # With a max_length, a browser would cut a long paste short and say nothing.
    people = forms.CharField(
        strip=False,
        label="People, one to a line",
        help_text="Name, email, role and hospital, separated by tabs or commas.",
        error_messages={"required": "Paste or type at least one person."},
        widget=forms.Textarea(
            attrs={"rows": 8, "wrap": "off", "spellcheck": "false", "placeholder": EXAMPLE}
        ),
    )
    role = forms.TypedChoiceField(
        label="Default role",
        help_text="For lines that give no role.",
        choices=ROLE_CHOICES,
        coerce=Role,
        initial=Role.HOSPITAL.value,
    )
    facility = forms.ModelChoiceField(
        Facility.objects.none(),
        required=False,
        label="Default hospital",
        help_text="For staff whose line gives no hospital.",
        empty_label="None",
    )

    def __init__(self, region: Region, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        field: Any = self.fields["facility"]
        field.queryset = workplaces(region)

    def clean_people(self) -> str:
        text: str = self.cleaned_data["people"]
        if len(text) > MOST_CHARACTERS or len(filled_lines(text)) > MOST_LINES:
            raise forms.ValidationError(
                f"A list can have up to {MOST_LINES} lines and {MOST_CHARACTERS:,} characters. "
                "Split this one."
            )
        return text
