from django.apps import AppConfig


class StatusboardConfig(AppConfig):
    name = "statusboard"

    def ready(self) -> None:
        from diversion.actions.ledger import region_changed
        from statusboard.live.hints import announce

        region_changed.connect(announce)
