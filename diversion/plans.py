"""Where plans come from: the shipped ones, files, and stored versions."""

from functools import lru_cache
from pathlib import Path
from typing import NamedTuple
from uuid import UUID

from django.conf import settings

from diversion.policy.plan import Plan
from diversion.policy.planfile.reading import parse_plan, plan_from_document, read_plan_text
from regions.files.text import FileError
from regions.models import PlanVersion
from regions.names import suggest


class Version(NamedTuple):
    id: UUID
    number: int
    plan: Plan


@lru_cache(maxsize=256)
def stored_version(version_id: UUID) -> Version:
    row = PlanVersion.objects.defer("source").get(pk=version_id)
    return Version(row.pk, row.number, plan_from_document(row.document))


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
