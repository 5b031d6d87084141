from django.apps import AppConfig


class StatusboardConfig(AppConfig):
    name = "statusboard"

    def ready(self) -> None:
        from django.contrib.auth.signals import user_logged_in, user_logged_out

        from diversion.actions.ledger import TIMEKEEPERS, region_changed
        from diversion.comments import actions as comments
        from diversion.measures import actions as measures
        from diversion.measures.impacts import measure_impacts
        from diversion.offload.impacts import run_impacts
        from diversion.planning.grants import grant_impacts
        from diversion.planning.impacts import IMPACT_SOURCES
        from regions.role_changes import ADDRESS_SOURCES
        from rollcall.announcements import timekeeping as announcements
        from rollcall.announcements.impacts import announcement_impacts
        from rollcall.impacts import arrangement_impacts, incident_impacts, roll_call_impacts
        from statusboard.alerts.authors import addresses_added_by
        from statusboard.alerts.impacts import group_impacts, subscription_impacts
        from statusboard.live.hints import announce
        from statusboard.push.signals import on_sign_in, on_sign_out

        TIMEKEEPERS[:] = [measures.keep_time, comments.keep_time, announcements.keep_time]
        IMPACT_SOURCES[:] = [
            incident_impacts,
            roll_call_impacts,
            arrangement_impacts,
            announcement_impacts,
            measure_impacts,
            run_impacts,
            subscription_impacts,
            group_impacts,
            grant_impacts,
        ]
        ADDRESS_SOURCES[:] = [addresses_added_by]
        region_changed.connect(announce)
        user_logged_in.connect(on_sign_in)
        user_logged_out.connect(on_sign_out)
