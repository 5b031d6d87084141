"""What invented nurses put on their forms."""

from collections.abc import Sequence
from random import Random

from diversion.actions.ledger import Signature
from diversion.board.forms import StatusForm
from diversion.policy.plan import Plan
from diversion.policy.records import Answer, Form
from diversion.policy.requests import FacilityRequest
from regions.roles import Role

WEIGHTS = {"most": 30, "some": 6, "nobody": 6, "all": 1}
NAMES = ("R. Quill", "M. Adeyemi-Frost", "T. Varga", "L. Penhallow")
PARAGRAPHS = (
    "Admitted patients were held in the ED for lack of beds upstairs.",
    "Discharges are to be brought forward, and the on-call team called in sooner.",
)


def signature_of(plan: Plan, request: FacilityRequest) -> Signature:
    nurse = f"{plan.say_scope(request.facility)} charge nurse"
    name = nurse if request.role is Role.HOSPITAL else request.role.label.capitalize()
    return Signature(f"{name} (simulated)", request.role)


def answer_to(field: str, kind: str, choices: Sequence[str], chance: Random) -> Answer:
    if kind == "confirmation":
        return True
    if kind == "number":
        return chance.randint(2, 40)
    if kind == "paragraph":
        return PARAGRAPHS["next" in field]
    return "Over capacity" if "status" in field else chance.choice(choices or NAMES)


def filled_in(form: StatusForm, chance: Random) -> Form:
    answers = {q.field: answer_to(q.field, q.type, q.choices, chance) for q in form.questions}
    authoriser = chance.choice(NAMES) if form.authorized_by else ""
    return Form(chance.choice(form.reasons or [""]), authoriser, answers)
