"""The editor's words for a plan's keys and values. What is not listed is spelt as in the file."""

KINDS = {
    "cap": "Cap",
    "cool-down": "Cool-down",
    "all-divert": "The nearest all divert",
    "no-choice": "No choice of hospital",
    "preclude": "Bar",
    "suspend": "Suspension",
}
SECTIONS = {
    # Its title, one of its entries, and what it is for.
    "region": ("Region", "", "Its name, its clock and who may see it."),
    "facilities": ("Facilities", "facility", "Emergency departments, and others that take part."),
    "sectors": ("Sectors", "sector", "Groups of hospitals that rules count. They may overlap."),
    "statuses": ("Statuses", "status", "What a hospital can declare. Open is the absence of one."),
    "rules": ("Rules", "rule", "What the board enforces on every change."),
    "fields": ("Form questions", "question", "A prerequisite or a duty puts these on a form."),
    "conditions": (
        "Conditions",
        "condition",
        "States of a sector or the region, such as Rotation.",
    ),
    "advice": ("Destination advice", "rule of advice", "Where crews are advised to take whom."),
    "patient_flags": ("Patient flags", "flag", "What a crew can say of a patient, for advice."),
    "travel": ("Travel", "", "How advice estimates a trip, and how far is far."),
    "offload": ("Offload", "", "How ambulances' waits at hospitals are tracked."),
    "messages": (
        "Message templates",
        "template",
        "Your own wording for alerts. The first that fits is used.",
    ),
    "capabilities": ("Capabilities", "capability", "What some hospitals can do, such as trauma."),
    "neighbours": ("Neighbours", "neighbour", "Other regions' hospitals that your ambulances use."),
    "roll_calls": ("Roll calls", "", "When the region calls the roll."),
    "roll_call_order": (
        "Calling order",
        "participant",
        "Who is called, when, and who hosts. With nobody here, every ED is called each time.",
    ),
    "bed_categories": ("Bed categories", "category", "What a bed report counts."),
    "approvals": ("Approvals", "", "Who decides requests that wait, and how long they wait."),
}
# By the key alone, or by its section or kind of rule and the key.
LABELS = {
    "slug": "Short id",
    "roll_call_order.slug": "Facility",
    "also": "Who are also",
    "to": "Send them on to",
    "within_km": "Within, in km",
    "longest": "Most extra time",
    "longest_km": "Most extra distance, in km",
    "nearest": "How many of the nearest",
    "speed_mph": "Straight-line speed, in mph",
    "far": "Call medical control if a trip adds over",
    "limited_purpose": "It is a limited-purpose hospital",
    "own_patients": "Its own patients",
    "cannot_wait": "These patients cannot wait",
    "about_request": "It is about the hospital asked for",
    "rank": "Rank among needs, 1 to 9",
    "even_if": "Even if marked",
    "needs.statuses": "Only if the nearest is on",
    "prefer.statuses": "Only if the nearest is on",
    "excludes.statuses": "Only while it is on",
    "no-choice.statuses": "Only if that hospital is on",
    "detour.statuses": "Only for these statuses",
    "must-take.capability": "Only at hospitals with",
    "must-take.facilities": "Only at",
    "lost_after": "Never cleared after",
    "standard": "The standard for a handover",
    "bands": "Bands of waiting time",
    "bed_category": "Filled in from the bed report on",
    "follows": "Or once this duty is submitted",
    "duty.warning": "Remind ahead by",
    "have_type": "Its type in the HAVE feed",
    "messages.statuses": "Only for these statuses",
    "rotation.warning": "Alert a hospital ahead of its turn by",
    "hosts_in": "Host in",
    "plausible": "Query a figure above",
    "bed_categories.shown_on_board": "Show it on the board",
    "open_name": "Word for open",
    "board_note": "Note on the board",
    "shares_with": "Regions that may show these statuses",
    "aliases": "Other names",
    "facilities.kind": "Kind of facility",
    "listed": "Listed only",
    "closes": "Closes these capabilities",
    "outage": "It is an outage",
    "shown_on_board": "Show the answer on the board",
    "label": "Question",
    "fields.type": "Kind of answer",
    "lapse": "A request lapses after",
    "clause": "Clause of the policy",
    "conditions.set_by": "Started and ended by",
    "time-limit.set_by": "Only when set by",
    "limit": "How many at once",
    "when_exceeded": "One more than that",
    "lasts": "The condition lasts",
    "also_counts": "Also count",
    "sectors": "Only in these sectors",
    "cool-down.length": "Least time between episodes",
    "time-limit.length": "Ends after",
    "then": "Followed by",
    "warning": "Warn ahead by",
    "every": "An update is due every",
    "at_roll_calls": "And at each roll call",
    "when_missed": "A missed update",
    "when_early": "A request that comes sooner",
    "when_spent": "A request beyond it",
    "allowance": "Time allowed",
    "per": "In every",
    "grant": "An approval adds",
    "prerequisite.reason": "Needs a reason",
    "authorized_by": "Needs the name of",
    "fields": "Questions",
    "reports": "Reports that must be fresh",
    "reports.field": "Question",
    "eligibility.facilities": "Only for these facilities",
    "eligibility.roles": "Only set by",
    "turn": "Length of a turn",
    "diverting": "How many divert during it",
    "keeps_place": "Keeps its place for",
    "units": "Ambulances waiting",
    "waiting": "For at least",
    "notice": "Short id of the notice",
    "force_open": "Force a hospital open for up to",
    "end_conditions": "End these conditions early",
}
HELP = {
    "messages.notice": "Only for the notice with this short id.",
    "slug": "Used in addresses, files and the API, and fixed from then on. If blank, one is made.",
    "roll_call_order.slug": "",
    "lasts": "",
    "per": "A rolling window of up to 7d.",
    "grant": "",
    "cap.condition": "What the board shows while all are kept open.",
    "turns_away": "Everyone makes it a closure for physical danger, which no rule can refuse.",
    "duty.after": "",
    "line": "Statuses with the same word here, such as ed, replace each other.",
    "notice": "Lower-case words with hyphens, such as zone-busy. Programs know the notice by it.",
}
VALUES = {
    "refuse": "Is refused",
    "await-approval": "Waits for approval",
    "open-all": "Opens them all",
    "until-roll-call": "Until the next roll call",
    "next-roll-call": "Before the next roll call",
    "flag": "Is flagged",
    "when_missed.end": "Ends the status",
    "some": "Some patients",
    "most": "Most patients",
    "all": "Everyone",
    "after.start": "Its start",
    "after.end": "Its end",
    "after.transport": "A transport to a hospital that is on it",
    "type.text": "A line of text",
    "start-during-turn": "Its start, during a turn in a rotation",
    "confirmation": "A box to tick",
    "kind.hospital": "Hospital with no emergency department",
}
# A key that matters only while another has a certain value.
ONLY_WHEN = {
    "cap.condition": ("when_exceeded", "open-all"),
    "lasts": ("when_exceeded", "open-all"),
    "grant": ("when_spent", "await-approval"),
    "choices": ("type", "choice"),
    "bed_category": ("type", "number"),
}
SELDOM_NEEDED = {
    *(
        "also",
        "unless",
        "clause",
        "aliases",
        "exempt",
        "also_counts",
        "sectors",
        "time-limit.set_by",
    ),
    *("starts_at", "diverting", "ends_at", "keeps_place", "shown_as", "reordered_by", "listed"),
    *("even_if", "needs.statuses", "prefer.statuses", "excludes.statuses", "no-choice.statuses"),
    *("advisement", "phrase", "shares_with", "groups", "specialty", "contacts", "follows"),
}


def spell(word: str) -> str:
    return word.replace("_", " ").replace("-", " ").capitalize() if word.islower() else word


def label(owner: str, key: str) -> str:
    return LABELS.get(f"{owner}.{key}") or LABELS.get(key) or spell(key)


def say_value(key: str, word: str) -> str:
    return VALUES.get(f"{key}.{word}") or VALUES.get(word) or spell(word)


def say_kind(kind: str) -> str:
    return KINDS.get(kind) or spell(kind)
