"""A limit is corrected after the block's protocol was issued."""

from playwright.sync_api import expect

from tests.browser.driving import PHONE

EXCEEDS = "Выше допустимого"


def loosen(manager, limit):
    manager.opens("Справочники", "Нормативы и методики")
    manager.follow(limit)
    manager.follow("Исправить ошибку")
    manager.save({"LAeq": "60", "LAmax": "80"})
    manager.press("Сверено, подтверждаю")


def test_the_block_keeps_its_verdict_and_so_may_its_amendment(person, copy_of_demo, site):
    manager = person("manager")
    for period in ("день", "ночь"):
        loosen(manager, f"Жилые комнаты квартир ({period})")
    protocols = copy_of_demo.api(site, "manager")("protocols/")["results"]
    block = min(protocols, key=lambda each: each["id"])

    engineer, asked = person("engineer", device=PHONE), []
    engineer.page.on("request", lambda sent: "/results/" in sent.url and asked.append(sent.url))
    engineer.page.goto(f"/measurements/{block['measurement']}/")
    engineer.sees(EXCEEDS, "#findings")
    engineer.page.get_by_text("Текущие записи отличаются").click()
    engineer.sees("LAeq, дБА\t30\t60", "#notices")
    assert len(asked) == 1

    engineer.follow("Протокол № 1/", exact=False)
    engineer.page.locator("summary", has_text="Исправить").click()
    engineer.fill({"Причина исправления": "Опечатка"})
    engineer.page.locator("details[open] form button").click()
    engineer.sees("С текущими записями вывод изменится.")
    expect(engineer.page.get_by_label("Причина исправления")).to_have_value("Опечатка")
    engineer.page.get_by_text("Оставить как в протоколе").click()
    engineer.press("Начать исправление")
    engineer.follow("Готовится исправление")
    engineer.sees(EXCEEDS, "#findings")
    engineer.sees("оставлены в этом исправлении", "#notices")
