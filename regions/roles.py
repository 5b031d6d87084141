"""What a person or a token is to a region."""

from enum import StrEnum


class Role(StrEnum):
    VIEWER = "viewer"
    HOSPITAL = "hospital"
    CREW = "crew"
    DISPATCHER = "dispatcher"
    DUTY_OFFICER = "duty-officer"
    ADMIN = "admin"
    DISPLAY = "display"

    @property
    def label(self) -> str:
        return self.value.replace("-", " ")


ACTS_FOR_ANY_FACILITY = frozenset({Role.DISPATCHER, Role.DUTY_OFFICER, Role.ADMIN})
MAKES_REQUESTS = ACTS_FOR_ANY_FACILITY | {Role.HOSPITAL}
