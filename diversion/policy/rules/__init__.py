"""The kinds of rule. Each module holds one: its parameters, its behaviour and its sentence."""

from typing import Annotated

from pydantic import Field

from diversion.policy.rules.budget import Budget
from diversion.policy.rules.cap import Cap
from diversion.policy.rules.cool_down import CoolDown
from diversion.policy.rules.duty import DutyRule
from diversion.policy.rules.eligibility import Eligibility
from diversion.policy.rules.implies import Implies
from diversion.policy.rules.offload import OffloadTrigger
from diversion.policy.rules.override import Override
from diversion.policy.rules.preclude import Preclude
from diversion.policy.rules.prerequisite import Prerequisite
from diversion.policy.rules.rotation import Rotation
from diversion.policy.rules.suspend import Suspend
from diversion.policy.rules.threshold import Threshold
from diversion.policy.rules.time_limit import TimeLimit
from diversion.policy.rules.update_due import UpdateDue

AnyRule = Annotated[
    Eligibility
    | TimeLimit
    | UpdateDue
    | Prerequisite
    | Cap
    | Rotation
    | Threshold
    | Preclude
    | Suspend
    | Budget
    | CoolDown
    | Implies
    | OffloadTrigger
    | DutyRule
    | Override,
    Field(discriminator="kind"),
]
