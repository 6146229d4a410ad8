import pytest

from tests.browser.driving import Person, chromium

FEWER_PROCESSES = (
    "--disable-gpu",
    "--in-process-gpu",
    "--enable-features=NetworkServiceInProcess2",
)


@pytest.fixture(scope="module")
def browser():
    """For one module only: while Playwright's event loop runs, Django refuses its database."""
    with chromium(*FEWER_PROCESSES) as launched:
        yield launched


@pytest.fixture(scope="module")
def site(copy_of_demo):
    with copy_of_demo.serving("--demo") as url:
        yield url


@pytest.fixture(scope="module")
def cookies_by_user():
    """Each user types their password once in a module, since checking it is slow by design."""
    return {}


@pytest.fixture
def person(browser, site, cookies_by_user):
    """Signs someone in. Afterwards, no script has failed and no page has asked another host."""
    people = []

    def sign_in(username=None, **options):
        options.setdefault("service_workers", "block")  # it fetches the whole shell for each person
        cookies = cookies_by_user.get(username)
        people.append(new := Person(browser, site, None if cookies else username, **options))
        if cookies:
            new.page.context.add_cookies(cookies)
            new.page.goto("/")
        elif username:
            cookies_by_user[username] = new.page.context.cookies()
        return new

    yield sign_in
    for each in people:
        each.page.context.close()
    assert [problem for each in people for problem in each.problems] == []
