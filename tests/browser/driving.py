"""Chromium, driven the way a person uses the Russian pages."""

import shutil
from contextlib import contextmanager
from pathlib import Path

from playwright.sync_api import expect, sync_playwright

DESKTOP = {"viewport": {"width": 1366, "height": 900}}
PHONE = {"viewport": {"width": 360, "height": 740}, "is_mobile": True, "has_touch": True}
WHOLE_CHROMIUM = shutil.which("chromium")
# The same engine without the browser around it, which opens pages for a third of the work.
CHROMIUM = shutil.which("chromium-headless-shell") or WHOLE_CHROMIUM


@contextmanager
def chromium(*flags):
    expect.set_options(timeout=15_000)
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=CHROMIUM, args=flags)
        yield browser
        browser.close()


class Person:
    """With a `profile` folder they have a browser of their own, which outlives being closed."""

    def __init__(
        self,
        browser,
        url,
        username=None,
        password="demo",
        device=DESKTOP,
        locale="ru",
        profile=None,
        program=CHROMIUM,
        service_workers="allow",
    ):
        permissions = ["clipboard-read", "clipboard-write"]
        options = {"base_url": url, "locale": locale, "permissions": permissions, **device}
        options["service_workers"] = service_workers
        if profile:
            launch = browser.browser_type.launch_persistent_context
            context = launch(profile, executable_path=program, **options)
        else:
            context = browser.new_context(**options)
        context.set_default_timeout(15_000)
        self.page, self.problems = context.new_page(), []
        self.page.on("pageerror", lambda error: self.problems.append(str(error)))
        self.page.on(
            "console",
            lambda said: "Content Security" in said.text and self.problems.append(said.text),
        )
        self.page.on(
            "request",
            lambda sent: sent.url.startswith((url, "data:")) or self.problems.append(sent.url),
        )
        if username:
            self.page.goto("/sign-in/")
            self.signs_in(username, password)

    def signs_in(self, username, password="demo"):
        self.page.fill("[name=username]", username)
        self.page.fill("[name=password]", password)
        self.page.press("[name=password]", "Enter")
        self.page.wait_for_selector(".menu")

    def follow(self, name, exact=True):
        self.page.get_by_role("link", name=name, exact=exact).first.click()
        self.page.wait_for_load_state()

    def opens(self, menu, name):
        self.page.locator(".top summary", has_text=menu).click()
        self.follow(name)

    def starts(self, method):
        """On a project's page, where a rare method is behind a disclosure."""
        if not self.page.get_by_role("link", name=method, exact=True).count():
            self.page.get_by_text("Другие методы и прогнозы").click()
        self.page.locator(".methods").get_by_role("link", name=method, exact=True).click()
        self.page.wait_for_load_state()

    def press(self, name):
        self.page.get_by_role("button", name=name, exact=True).first.click()
        self.page.wait_for_load_state()

    def fill(self, answers):
        """By label. True or False ticks a box or clears it."""
        for label, answer in answers.items():
            field = self.page.get_by_label(label).locator("visible=true").first
            if isinstance(answer, bool):
                field.set_checked(answer)
            elif field.evaluate("field => field.tagName") == "SELECT":
                field.select_option(label=answer)
            else:
                field.fill(answer)

    def save(self, answers):
        self.fill(answers)
        self.press("Сохранить")
        self.sees("Сохранено.")

    def sees(self, text, within="main"):
        expect(self.page.locator(within)).to_contain_text(text, use_inner_text=True)

    def cell(self, column, row=1, role="source"):
        """Where one table holds many rooms, in the chosen one."""
        block = f':is(section, .current)[data-role="{role}"]'
        return self.page.locator(f'{block} [data-column="{column}"]').nth(row - 1)

    def paste(self, rows, column, role="source"):
        """As Excel puts a block on the clipboard."""
        text = "".join(
            "\t".join(str(value).replace(".", ",") for value in row) + "\r\n" for row in rows
        )
        self.page.bring_to_front()
        self.page.evaluate("text => navigator.clipboard.writeText(text)", text)
        self.cell(column, role=role).click()
        self.page.keyboard.press("Control+V")

    def drops(self, files):
        chosen = [{"name": name, "mimeType": "text/plain", "buffer": files[name]} for name in files]
        with self.page.expect_navigation():
            self.page.set_input_files("[name=chosen]", chosen)

    def waits_for_saving(self):
        self.sees("Всё сохранено.", "#save-state")

    def sees_row(self, label, figures):
        row = self.page.locator("#results tr", has=self.page.get_by_role("rowheader", name=label))
        expect(row.first.locator("td")).to_have_text(figures)

    def submits(self):
        self.follow("Далее: протокол")
        self.press("Направить на утверждение")
        self.sees("На утверждении")

    def approves(self, address):
        """Find it in the queue, approve it, and watch the PDF arrive without a reload."""
        self.page.goto("/")
        self.follow(address, exact=False)
        self.fill({"Ваш пароль": "demo"})
        self.page.get_by_role("button", name="Утвердить").dblclick()
        self.sees("Протокол №", "main > .heading")
        self.page.evaluate("window.sameDocument = true")
        expect(self.page.get_by_role("link", name="Скачать PDF")).to_be_visible(timeout=60_000)
        assert self.page.evaluate("window.sameDocument")

    def downloads(self, address):
        self.page.goto("/")
        with self.page.expect_download() as download:
            self.page.locator("tr", has_text=address).first.get_by_role("link", name="PDF").click()
        return Path(download.value.path()).read_bytes()
