"""Acting only once on a form that shows a secret, however often the browser sends it.

Each copy of such a form holds a random nonce. Its secrets are derived from that nonce and from
what was typed, so a form that is sent again finds what it made, though no secret is stored.
"""

import secrets
from base64 import urlsafe_b64encode
from collections.abc import Callable
from typing import Any

from django.db import transaction
from django.db.models import QuerySet
from django.forms import BaseForm
from django.http import HttpRequest
from django.utils.crypto import salted_hmac

from regions.access import Actor
from regions.models import Region
from regions.tokens import digest

ACTED_ON = "forms_acted_on"
"""The session's key for the fingerprints of its latest submissions."""
MOST_REMEMBERED = 100


def new_nonce() -> str:
    """Make the nonce for one copy of a form."""
    return secrets.token_urlsafe(32)


class Submission:
    """One copy of a form, with what was typed in it. An edit makes it another submission.

    A post with no nonce, such as a program's, is a new submission every time.
    """

    def __init__(
        self, request: HttpRequest, actor: Actor, nonce: str | None, form: BaseForm | None = None
    ) -> None:
        self._session = request.session
        self._region = actor.region
        typed = {name: form[name].data for name in form.fields} if form else {}
        self._seed = repr([request.path, actor.key, nonce or new_nonce(), typed])
        self.fingerprint = digest(self._seed)

    def secret(self, part: int = 0) -> str:
        """Derive a secret. A form that makes several gives each its own `part`."""
        signed = salted_hmac("regions.submissions", f"{self._seed} {part}", algorithm="sha256")
        return urlsafe_b64encode(signed.digest()).decode().rstrip("=")

    def act_once(self, action: Callable[[], object], made: QuerySet[Any] | None = None) -> bool:
        """Run an action unless this submission has been acted on, and return whether it ran.

        `made` finds what the action creates, which catches a double click. The session catches a
        reload after that has been deleted.
        """
        acted_on = self._session.get(ACTED_ON, [])
        if self.fingerprint in acted_on:
            return False
        with transaction.atomic():
            # The lock makes the second of two clicks wait for the first.
            Region.objects.select_for_update(no_key=True).get(pk=self._region.pk)
            if made is not None and made.exists():
                return False
            action()
        self._session[ACTED_ON] = [*acted_on, self.fingerprint][-MOST_REMEMBERED:]
        return True
