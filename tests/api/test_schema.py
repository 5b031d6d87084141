"""The API against its own OpenAPI schema. FUZZ_EXAMPLES=200 searches further than CI does."""

import os
import socket

import pytest
import schemathesis
from django.core.management import call_command
from django.core.signals import request_finished, request_started
from django.core.wsgi import get_wsgi_application
from django.db import close_old_connections, connection, transaction
from hypothesis import Phase, given, settings
from hypothesis import strategies as st
from schemathesis.checks import not_a_server_error
from schemathesis.specs.openapi import checks

from regions.access import actor_in
from regions.jobs import spool
from regions.jobs.actions import owner_of
from regions.jobs.models import Job
from regions.tokens import find_token
from statusboard.alerts import guard
from tests.support.plans import CROSSED
from tests.support.routes import VALUES

EXAMPLES = int(os.environ.get("FUZZ_EXAMPLES", 3))
SIGNALS = request_started, request_finished
CHECKS = [
    not_a_server_error,
    checks.status_code_conformance,
    checks.content_type_conformance,
    checks.response_schema_conformance,
]


@pytest.fixture
def application(monkeypatch):
    def no_network(host, port):
        raise socket.gaierror("No name is looked up here.")

    monkeypatch.setattr(guard, "resolve", no_network)
    yield get_wsgi_application()
    for signal in SIGNALS:
        signal.connect(close_old_connections)


def test_no_request_fails_the_server_or_gets_a_reply_outside_the_schema(
    cast, application, tmp_path
):
    if connection.vendor == "postgresql":
        # Making up a request can take longer than the product lets a transaction sit idle.
        with connection.cursor() as cursor:
            cursor.execute("SET LOCAL idle_in_transaction_session_timeout = 0")
    stage = cast.region(
        *CROSSED["rotating"],
        public_board=True,
        measures=[{"slug": "census", "name": "Census"}],
        neighbours=[{"slug": "far", "name": "Far"}],
    )
    for facility in ("ash", "birch", "cedar", "dogwood"):
        stage.set(facility)
    stage.set("elm", "closed")
    cast.at("11:00")
    stage.with_one_of_each()
    real = VALUES | {"facility": "ash", "number": 1, "person": stage.member("viewer").pk}
    real["revision"] = stage.api("viewer").get("events/?status=closed")["results"][0]["revision"]
    secret = stage.token("admin")
    headers = {"Authorization": f"Bearer {secret}"}
    owner = owner_of(actor_in("test", find_token(secret)))
    reply = {"state": "done", "status": 200, "headers": {"Content-Type": "application/json"}}
    job = Job.objects.create(id=VALUES["job"], region=stage.region, owner=owner, **reply)
    spool.write(str(job.pk), [b"{}"])
    call_command(
        "spectacular", "--fail-on-warn", "--format=openapi-json", "--file", tmp_path / "a.json"
    )
    schema = schemathesis.openapi.from_path(tmp_path / "a.json")
    schema.validate()
    # As in Django's own test client, the connection must outlast each request.
    for signal in SIGNALS:
        signal.disconnect(close_old_connections)
    schema.app, read = application, set()

    def call(case):
        with transaction.atomic():
            answer = case.call(headers=headers)
            transaction.set_rollback(True)
        case.validate_response(answer, checks=CHECKS)
        return answer.status_code

    def fuzz(operation, modes):
        @settings(max_examples=EXAMPLES, phases=[Phase.generate])
        @given(
            st.one_of(operation.as_strategy(generation_mode=mode) for mode in modes),
            st.integers(0, 9),
        )
        def run(case, chance):
            # Made-up names would never get past the address.
            case.path_parameters |= {
                k: real.get(k, v) for k, v in case.path_parameters.items() if chance < 8
            }
            call(case)

        run()

    operations = [found.ok() for found in schema.get_all_operations()]
    for operation in operations:
        names = {
            parameter.name: real.get(parameter.name, 1) for parameter in operation.path_parameters
        }
        if operation.method == "get" and call(operation.Case(path_parameters=names)) == 200:
            read.add(operation.path)
        if operation.query or operation.body:
            fuzz(operation, list(schemathesis.GenerationMode))
    assert read == {operation.path for operation in operations if operation.method == "get"}
