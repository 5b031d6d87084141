"""The form for one measure of the draft."""

from django.http import QueryDict

from diversion.pages.admin.entry_form import EntryForm
from diversion.planning.controls import Control
from diversion.planning.measures import formula_inputs
from diversion.policy.plan import Plan
from diversion.policy.planfile.reading import UnreadablePlanError
from diversion.policy.planfile.shapes import Json

USUAL_NEDOCS = {"name": "NEDOCS", "type": "nedocs", "stale_after": "4h"}
FIELD_BY_PHRASE = {
    "needs a formula": "formula",
    "needs choices": "choices",
    "lowest plausible": "plausible_max",
    "band": "bands",
    "must start above": "bands",
}
"""Where to show a fault that the model finds in the measure as a whole."""


class MeasureForm(EntryForm):
    def initial(self, query: QueryDict) -> Json:
        return USUAL_NEDOCS if query.get("type") == "nedocs" else {}

    def adapt(self, controls: list[Control]) -> None:
        formula = next(control for control in controls if control.name == "formula")
        formula.widget = "text"
        formula.insertions = formula_inputs(self.draft.plan)
        formula.insertions.pop(self.slug or "", None)
        if not formula.insertions:
            formula.help = "A formula uses other measures. Add a number or NEDOCS first."

    def key_at_fault(self, plan: Plan, slug: str) -> str:
        is_formula = any(measure.slug == slug and measure.formula for measure in plan.measures)
        return "formula" if is_formula else ""

    def by_key(self, error: UnreadablePlanError) -> dict[str, list[str]]:
        errors = super().by_key(error)
        for cause in errors.pop("", []):
            key = next((key for phrase, key in FIELD_BY_PHRASE.items() if phrase in cause), "")
            errors.setdefault(key, []).append(cause)
        return errors
