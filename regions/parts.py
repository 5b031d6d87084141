"""The parts of a plan document that describe a region's places."""

from dataclasses import dataclass
from enum import StrEnum
from typing import Annotated, Any, Literal, Self

from pydantic import (
    AfterValidator,
    BaseModel,
    BeforeValidator,
    ConfigDict,
    Field,
    GetCoreSchemaHandler,
    GetJsonSchemaHandler,
    StringConstraints,
    ValidationInfo,
    model_validator,
)
from pydantic_core import core_schema

from regions.names import suggest
from regions.spellings import OTHER_KEYS, BadKeyError, stored_value, with_stored_keys


def _storable(text: str) -> str:
    if any(character == "\0" or "\ud800" <= character <= "\udfff" for character in text):
        raise ValueError("This holds a character that cannot be stored.")
    return text


Slug = Annotated[str, StringConstraints(pattern=r"^[a-z0-9]+(-[a-z0-9]+)*$", max_length=60)]
Name = Annotated[str, StringConstraints(min_length=1, max_length=120), AfterValidator(_storable)]
Text = Annotated[str, StringConstraints(max_length=1000), AfterValidator(_storable)]


TraumaLevel = Literal["I", "II", "III", "IV", "V"]


class Part(BaseModel):
    model_config = ConfigDict(
        extra="forbid", frozen=True, str_strip_whitespace=True, use_attribute_docstrings=True
    )

    @model_validator(mode="before")
    @classmethod
    def _read_keys(cls, given: Any) -> Any:
        """Name any unknown key, and put the others in their stored spelling."""
        if not isinstance(given, dict):
            return given
        stored = cls.model_fields.keys()
        if given.keys() <= stored:
            return given
        known = {*stored, *(OTHER_KEYS[key].name for key in stored & OTHER_KEYS.keys())}
        for key in given:
            if key not in known:
                raise UnknownKeyError(str(key), suggest(str(key), known))
        return with_stored_keys(given)


class UnknownKeyError(BadKeyError):
    def __init__(self, key: str, hint: str) -> None:
        super().__init__(key, f'Unknown key "{key}". {hint}')


@dataclass(frozen=True)
class RefersTo:
    """Accept only a slug defined in a section. The slugs come as the validation context."""

    section: str
    noun: str

    def _check(self, slug: str, info: ValidationInfo) -> str:
        known = (info.context or {}).get(self.section, ())
        if slug not in known:
            raise ValueError(f'There is no {self.noun} "{slug}". {suggest(slug, known)}')
        return slug

    def __get_pydantic_core_schema__(self, source: Any, handler: GetCoreSchemaHandler) -> Any:
        return core_schema.with_info_after_validator_function(self._check, handler(source))

    def __get_pydantic_json_schema__(self, schema: Any, handler: GetJsonSchemaHandler) -> Any:
        return handler(schema) | {"x-refers-to": self.section}


def _once_each(items: tuple[Any, ...]) -> tuple[Any, ...]:
    seen = set()
    for item in items:
        if item in seen:
            raise ValueError(f'"{item}" is listed twice.')
        seen.add(item)
    return items


DISTINCT = AfterValidator(_once_each)
EITHER_SPELLING = BeforeValidator(stored_value)

CapabilityRef = Annotated[str, RefersTo("capabilities", "capability")]
FacilityRef = Annotated[str, RefersTo("facilities", "facility")]
SectorRef = Annotated[str, RefersTo("sectors", "sector")]
PatientFlagRef = Annotated[str, RefersTo("patient_flags", "patient flag")]
CapabilityRefs = Annotated[tuple[CapabilityRef, ...], DISTINCT]
FacilityRefs = Annotated[tuple[FacilityRef, ...], DISTINCT]
SectorRefs = Annotated[tuple[SectorRef, ...], DISTINCT]
PatientFlagRefs = Annotated[tuple[PatientFlagRef, ...], DISTINCT]


class FacilityKind(StrEnum):
    EMERGENCY_DEPARTMENT = "emergency-department"
    HOSPITAL = "hospital"
    DISPATCH_CENTRE = "dispatch-centre"
    OTHER = "other"


KIND_NAMES = {
    FacilityKind.EMERGENCY_DEPARTMENT: "Emergency department",
    FacilityKind.HOSPITAL: "Hospital with no ED",
    FacilityKind.DISPATCH_CENTRE: "Dispatch center",
    FacilityKind.OTHER: "Other facility",
}


class Capability(Part):
    slug: Slug
    name: Name


class Place(Part):
    slug: Slug
    name: Name
    capabilities: CapabilityRefs = ()
    latitude: float | None = Field(None, ge=-90, le=90)
    longitude: float | None = Field(None, ge=-180, le=180)
    address: Name | None = None
    """Street, city, state and ZIP code, on one line. Crews and the public board see it."""
    trauma_level: TraumaLevel | None = None
    """Its designation as a trauma center. It is shown, and no rule depends on it."""
    limited_purpose: bool = False
    """Such as a maternity hospital. It is advised only for its own patients, on request, or when
    every other ED is closed."""
    own_patients: PatientFlagRefs = ()
    """The patients that a limited-purpose hospital is for. Naming any makes it one.
    A facility that is not an ED is advised for these and no others, once it is on the board."""

    @property
    def position(self) -> tuple[float, float] | None:
        known = self.latitude is not None and self.longitude is not None
        return (self.latitude or 0, self.longitude or 0) if known else None

    @model_validator(mode="after")
    def _both_coordinates(self) -> Self:
        if (self.latitude is None) != (self.longitude is None):
            raise ValueError("Give both latitude and longitude, or neither.")
        return self


class Contact(Part):
    name: Name
    """A job title, such as House supervisor, lasts longer than a person's name."""
    phone: Name


class FacilityEntry(Place):
    short_name: Name | None = None
    """What people call it on the radio. Used on the board and in messages."""
    kind: Annotated[FacilityKind, EITHER_SPELLING] = FacilityKind.EMERGENCY_DEPARTMENT
    """Only emergency departments count as open, join sectors and take any patient."""
    kind_name: Name | None = None
    """What screens call a facility that is not an ED, such as Sobering center."""
    statuses: Annotated[tuple[Annotated[str, RefersTo("statuses", "status")], ...], DISTINCT] = ()
    """The statuses that a facility which is not an ED can hold. Naming any puts it on the board.
    Leave it empty for an ED, which can hold them all."""
    aliases: tuple[Name, ...] = ()
    """Other names that it has in imported files."""
    phone: Name | None = None
    """The number that dispatch calls first."""
    public_phone: Name | None = None
    """The number that the public board gives. It never gives dispatch's number."""
    contacts: tuple[Contact, ...] = ()

    @property
    def label(self) -> str:
        return self.short_name or self.name

    @property
    def is_ed(self) -> bool:
        return self.kind == FacilityKind.EMERGENCY_DEPARTMENT

    @property
    def kind_label(self) -> str:
        return self.kind_name or KIND_NAMES[self.kind]


class NeighbourEntry(Place):
    """A hospital of another region to which this region's ambulances go."""

    region: Slug | None = None
    """Its own region, if that may be on this installation. The slugs must then match."""


class SectorEntry(Part):
    slug: Slug
    name: Name
    members: FacilityRefs
    """The emergency departments that take part in its rules."""
    listed: FacilityRefs = ()
    """Shown in the sector, but neither counted nor opened by its rules."""
    specialty: CapabilityRef | None = None
    """The capability by which it is judged to be covered."""

    @model_validator(mode="after")
    def _member_or_listed(self) -> Self:
        if both := sorted(set(self.members) & set(self.listed)):
            raise ValueError(f'"{both[0]}" is in both members and listed.')
        return self
