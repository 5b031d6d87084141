"""What invented nurses put on their forms."""

from collections.abc import Sequence
from random import Random

from diversion.actions.ledger import Signature
from diversion.board.forms import StatusForm
from diversion.policy.plan import Plan
from diversion.policy.records import Answer, Form
from diversion.policy.requests import FacilityRequest
from statusboard.demo.scene import simulated_name

WEIGHTS = {"most": 30, "some": 6, "nobody": 6, "all": 1}
NAMES = ("R. Quill", "M. Adeyemi-Frost", "T. Varga", "L. Penhallow")
NUMBERS = (("ambulance", (1, 4)), ("ed-wait", (45, 180)), ("census", (140, 320)), ("beds", (0, 0)))
"""The range of a number whose field has that word in its slug."""
PARAGRAPHS = (
    "Admitted patients were held in the ED for lack of beds upstairs.",
    "We will discharge earlier in the day and call in the on-call team sooner.",
)


def signature_of(plan: Plan, request: FacilityRequest) -> Signature:
    """Sign a request as the simulated person who makes it."""
    return Signature(simulated_name(plan, request.role, request.facility), request.role)


def phone_number(chance: Random) -> str:
    """Invent a number in the range that is kept for fiction."""
    return f"555-01{chance.randint(0, 99):02}"


def answer_to(field: str, kind: str, choices: Sequence[str], chance: Random) -> Answer:
    if kind == "confirmation":
        return True
    if kind == "number":
        return chance.randint(*next((span for word, span in NUMBERS if word in field), (2, 14)))
    if kind == "paragraph":
        return PARAGRAPHS["next" in field]
    return "Over capacity" if "status" in field else chance.choice(choices or NAMES)


def filled_in(form: StatusForm, chance: Random) -> Form:
    answers = {q.field: answer_to(q.field, q.type, q.choices, chance) for q in form.questions}
    authorizer = chance.choice(NAMES) if form.authorized_by else ""
    return Form(chance.choice(form.reasons or [""]), authorizer, answers)
