"""Opening a plan by its shipped name or by its path."""

from pathlib import Path

from django.conf import settings

from diversion.policy.plan import Plan
from diversion.policy.planfile.reading import parse_plan, read_plan_text
from regions.files.text import FileError
from regions.names import suggest


def shipped_plans() -> dict[str, Path]:
    return {path.stem: path for path in sorted(settings.SHIPPED_PLANS.glob("*.yaml"))}


def open_plan(name_or_file: str) -> tuple[Plan, str]:
    """Return the plan and its text. A shipped plan's name wins over a file of that name."""
    shipped = shipped_plans()
    path = shipped.get(name_or_file, Path(name_or_file))
    if not path.suffix and not path.exists():
        hint = suggest(name_or_file, shipped)
        raise FileError(f'"{name_or_file}" is neither a shipped plan nor a file. {hint}')
    text = read_plan_text(path)
    try:
        return parse_plan(text), text
    except FileError as error:
        raise FileError(f"{path} cannot be used.\n{error}") from None
