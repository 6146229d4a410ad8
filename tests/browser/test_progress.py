"""A form whose answer is slow shows how far the server has got."""

WATCH = """() => {
  const panel = document.querySelector("#progress");
  new MutationObserver(() => {
    const { value, max } = panel.querySelector("progress");
    if (!panel.hidden) console.info(`${panel.querySelector("label").textContent} ${value}/${max}`);
  }).observe(panel, { attributes: true });
}"""


def test_a_slow_form_shows_its_progress_and_then_its_answer(person):
    engineer, held, asked = person("engineer"), [], []
    page = engineer.page
    page.goto("/projects/1/edit/")

    def report(route):
        asked.append(route.request.url)
        route.fulfill(json={"text": "Перенос замеров", "done": 4, "total": 9})

    page.route("**/projects/1/edit/", lambda route: held.append(route))
    page.route("**/progress/?*", report)
    page.evaluate(WATCH)  # Playwright looks at no page that is being left
    with page.expect_console_message(lambda said: said.text == "Перенос замеров 4/9"):
        page.get_by_role("button", name="Сохранить", exact=True).click(no_wait_after=True)
    (sent,) = held
    assert f'name="sending"\r\n\r\n{asked[0].partition("=")[2]}\r\n' in sent.request.post_data
    sent.continue_()
    engineer.sees("Сохранено.")
    assert page.locator("#progress").is_hidden()
