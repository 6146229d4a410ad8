import pytest

from tests.browser.driving import Person, chromium


@pytest.fixture(scope="module")
def browser():
    """For one module only: while Playwright's event loop runs, Django refuses its database."""
    with chromium() as launched:
        yield launched


@pytest.fixture(scope="module")
def site(copy_of_demo):
    with copy_of_demo.serving("--demo") as url:
        yield url


@pytest.fixture
def person(browser, site):
    """Signs someone in. Afterwards, no script has failed and no page has asked another host."""
    people = []

    def sign_in(*args, **options):
        people.append(Person(browser, site, *args, **options))
        return people[-1]

    yield sign_in
    for each in people:
        each.page.context.close()
    assert [problem for each in people for problem in each.problems] == []
