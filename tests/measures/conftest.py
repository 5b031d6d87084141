import pytest

from tests.support.measures import MEASURES


@pytest.fixture
def stage(cast):
    return cast.region(measures=MEASURES)
