from django.apps import AppConfig


class StatusboardConfig(AppConfig):
    name = "statusboard"

    def ready(self) -> None:
        from diversion.actions.ledger import region_changed
        from diversion.duties.facts import OTHER_REPORTS
        from rollcall.rows import reported_beds
        from statusboard.live.hints import announce

        OTHER_REPORTS.append(reported_beds)
        region_changed.connect(announce)
