"""Only actions write these."""

from diversion.comments.models import Comment
from diversion.measures.models import MeasureReport, MeasureTracker, MeasureValue
from diversion.models.duties import OWED, Duty, DutyStep
from diversion.models.history import (
    ConditionSpan,
    EpisodeHistory,
    HistoryImport,
    HonouredSpan,
    ImportedEpisode,
)
from diversion.models.log import (
    Checkpoint,
    LoggedEvent,
    LoggedRequest,
    Numbered,
    RegionState,
    RememberedAnswer,
)
from diversion.models.offloads import InboundAlert, Offload, OffloadMessage

__all__ = [
    "OWED",
    "Checkpoint",
    "Comment",
    "ConditionSpan",
    "Duty",
    "DutyStep",
    "EpisodeHistory",
    "HistoryImport",
    "HonouredSpan",
    "ImportedEpisode",
    "InboundAlert",
    "LoggedEvent",
    "LoggedRequest",
    "MeasureReport",
    "MeasureTracker",
    "MeasureValue",
    "Numbered",
    "Offload",
    "OffloadMessage",
    "RegionState",
    "RememberedAnswer",
]
