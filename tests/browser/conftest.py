import pytest

from tests.support.browser import People, chromium


# Playwright's event loop must be gone before any other module uses Django's ORM.
@pytest.fixture(scope="module")
def browser():
    with chromium() as browser:
        yield browser


@pytest.fixture
def people(browser):
    people = People(browser)
    yield people
    people.close()


@pytest.fixture
def server(embedded):
    return embedded.serve()
