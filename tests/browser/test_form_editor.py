"""Building a form with a mouse, a finger and the keyboard."""

from playwright.sync_api import expect

from tests.browser.driving import PHONE


def opens_the_editor(someone):
    someone.page.goto("/forms/")
    someone.page.locator(".rows").get_by_role("link", name="Краткий протокол испытаний").click()
    someone.sees("Протокол испытаний № 0", "#shown")


def row(someone, kind):
    return someone.page.locator(f"#items > [data-kind={kind}]")


def lines_of_the_sample(someone):
    return someone.page.locator("#shown .line > strong")


def middle_of(locator):
    box = locator.bounding_box()
    return {"x": box["x"] + box["width"] / 2, "y": box["y"] + box["height"] / 2}


def way_between(someone, kind, other):
    """From a row's grip to just above the middle of another's."""
    row(someone, other).evaluate("row => row.scrollIntoView({block: 'center'})")
    start, end = (middle_of(row(someone, each).locator(".grip")) for each in (kind, other))
    return start, end | {"y": end["y"] - 8}


def test_with_the_mouse_from_the_editor_to_the_default_form(person):
    admin, manager = person("admin"), person("manager")
    opens_the_editor(admin)
    start, end = way_between(admin, "object", "client_contacts")
    admin.page.mouse.move(**start)
    admin.page.mouse.down()
    admin.page.mouse.move(**end, steps=6)
    admin.page.mouse.up()
    expect(lines_of_the_sample(admin).first).to_have_text("Объект:")

    row(admin, "address").locator(".remove").dblclick()
    admin.sees("7.8.2.1 (c)", "#findings")
    expect(row(admin, "request")).to_be_visible()
    admin.press("Вернуть")
    expect(admin.page.locator("#findings .notice")).to_have_count(0)

    admin.press("Добавить")
    text = row(admin, "text").get_by_label("Текст, по-русски")
    text.fill("<b>Выдан</b> {клиенту} ")
    row(admin, "text").get_by_role("button", name="Заказчик").click()
    admin.sees("Нет такой подстановки: {клиенту}.", "#items")
    admin.fill({"Название *": "Наша форма"})
    admin.press("Сохранить")
    admin.sees("Нет такой подстановки: {клиенту}.", "#building .notice.error")
    expect(text).to_have_value("<b>Выдан</b> {клиенту} {заказчик}")
    expect(lines_of_the_sample(admin).first).to_have_text("Объект:")
    text.fill("<b>Выдан</b> {заказчик}")
    admin.sees("<b>Выдан</b> Вымышленный заказчик", "#shown")
    admin.save({})

    manager.page.reload()
    manager.follow("Наша форма", exact=False)
    manager.press("Подтвердить и сделать основной")
    manager.sees("Это основная форма лаборатории.")


def test_with_the_keyboard(person):
    admin = person("admin")
    opens_the_editor(admin)
    keyboard = admin.page.keyboard
    row(admin, "legal_address").locator(".grip").focus()
    keyboard.press("ArrowUp")
    admin.sees("теперь место 5 из", "#said")
    for key in ("Tab", "Enter", "Tab"):
        keyboard.press(key)
    keyboard.type("Адрес")
    expect(lines_of_the_sample(admin).first).to_have_text("Адрес:")

    row(admin, "quantities").locator(".remove").focus()
    keyboard.press("Enter")
    expect(row(admin, "record_number").locator("summary")).to_be_focused()
    admin.page.get_by_label("Какой пункт добавить").focus()
    keyboard.press("ArrowDown")
    keyboard.press("Tab")
    keyboard.press("Enter")
    expect(lines_of_the_sample(admin).nth(1)).to_have_text("Итоги:")


def test_with_a_finger(person):
    manager = person("manager", device=PHONE)
    opens_the_editor(manager)
    row(manager, "client_contacts").locator("summary").tap()
    row(manager, "client_contacts").get_by_role("button", name="Ниже").tap()
    expect(lines_of_the_sample(manager).first).to_have_text("Юридический адрес заказчика:")

    start, end = way_between(manager, "object", "actual_address")
    screen = manager.page.context.new_cdp_session(manager.page)
    for kind, points in (("touchStart", [start]), ("touchMove", [end]), ("touchEnd", [])):
        screen.send("Input.dispatchTouchEvent", {"type": kind, "touchPoints": points})
    manager.sees("«Объект»: теперь место 7", "#said")
    expect(lines_of_the_sample(manager).nth(2)).to_have_text("Объект:")
    assert manager.page.evaluate("document.documentElement.scrollWidth") == 360


def test_what_was_typed_outlasts_the_session(person):
    admin = person()
    admin.page.goto("/sign-in/")
    admin.signs_in("admin")
    opens_the_editor(admin)
    admin.fill({"Название *": "Долгая форма"})
    admin.page.context.clear_cookies(name="sessionid")
    admin.press("Сохранить")
    with admin.page.expect_popup() as opened:
        admin.page.locator("#signed-out a").click()
    editor, admin.page = admin.page, opened.value
    admin.signs_in("admin")
    admin.page = editor
    expect(editor.locator("#editor")).not_to_have_attribute("aria-busy", "true")
    admin.save({})
    admin.sees("Долгая форма", "h1 >> nth=0")
