import os

import pytest
from django.conf import settings
from hypothesis import HealthCheck, Phase
from hypothesis import settings as hypothesis_settings
from hypothesis.internal.conjecture import providers

from statusboard.cli import collect_garbage_less_often
from tests.support.cast import Cast
from tests.support.installation import Installation, Templates
from tests.support.servers import Postgres, Redis

collect_garbage_less_often()
hypothesis_settings.register_profile(
    "shrinking",
    derandomize=True,
    deadline=None,
    database=None,
    suppress_health_check=[*HealthCheck],
)
# Shrinking one failure takes minutes, so it is asked for: --hypothesis-profile shrinking.
hypothesis_settings.register_profile(
    "seeded", hypothesis_settings.get_profile("shrinking"), phases=[Phase.explicit, Phase.generate]
)
hypothesis_settings.load_profile("seeded")
# Hypothesis draws on the literals of whatever has been imported, so examples would vary with the
# order of the tests. It has no setting for that.
providers._get_local_constants = lambda: providers._local_constants

SLOWEST_FOLDERS = ("browser", "system")
IS_XDIST_WORKER = "PYTEST_XDIST_WORKER" in os.environ


def pytest_collection_modifyitems(items):
    """Start with the slowest files, so that no worker is left alone with one at the end."""
    items.sort(key=lambda item: item.path.parent.name not in SLOWEST_FOLDERS)


@pytest.fixture(scope="session")
def postgres():
    with Postgres() as server:
        yield server


@pytest.fixture(scope="session")
def django_db_modify_db_settings(postgres, templates):
    database = settings.DATABASES["default"]
    database["PORT"] = postgres.port
    # A process that runs alone is quicker to migrate for itself.
    if IS_XDIST_WORKER:
        database.setdefault("TEST", {})["TEMPLATE"] = templates.migrated_database()


@pytest.fixture
def cast(db, time_machine):
    """The regions and their people in this process, with the clock stopped."""
    return Cast(time_machine)


@pytest.fixture(scope="session")
def templates(tmp_path_factory, postgres):
    # Each of xdist's workers has its temporary folder inside that of the whole run.
    shared = tmp_path_factory.getbasetemp().parent if IS_XDIST_WORKER else None
    return Templates(tmp_path_factory.mktemp("templates"), postgres, shared)


@pytest.fixture
def empty(tmp_path):
    with Installation(tmp_path / "data") as installation:
        yield installation


@pytest.fixture
def embedded(templates, tmp_path):
    with templates.embedded(tmp_path / "data") as installation:
        yield installation


@pytest.fixture
def redis():
    with Redis() as server:
        yield server


@pytest.fixture
def scaled(templates, redis, tmp_path):
    with templates.scaled(tmp_path / "data", redis) as installation:
        yield installation


@pytest.fixture(params=["embedded", "scaled"])
def installation(request):
    return request.getfixturevalue(request.param)
