"""From registering a meter to the client's download, on the embedded server."""

from playwright.sync_api import expect

from tests.browser.driving import PHONE
from tests.reading import pdf_text

ADDRESS = "Проверочная ул., д. 5"


def register_instruments(engineer):
    for kind, model in (("Шумомер", "Тест-Ш"), ("Акустический калибратор", "Тест-К")):
        engineer.opens("Справочники", "Средства измерений")
        engineer.follow("Новое средство измерений")
        engineer.fill(
            {
                "Вид": kind,
                "Изготовитель": "Завод",
                "Модель": model,
                "Заводской номер": "7",
                "Класс": "1",
            }
        )
        certificate = {"Номер свидетельства": f"С-{model}", "Кем выдано": "ЦСМ"}
        engineer.save(
            certificate | {"Дата поверки": "2025-01-01", "Действительно по": "2025-12-31"}
        )


def create_project(engineer):
    engineer.opens("Справочники", "Заказчики")
    engineer.follow("Новый заказчик")
    engineer.save({"Наименование": "ТСЖ «Проверка»"})
    engineer.follow("Новый объект")
    engineer.save({"Название": "Дом", "Адрес объекта": ADDRESS, "Цель работы": "Жалоба"})
    engineer.follow("Добавить точку")
    room = {"Длина": "4,5", "Ширина": "3", "Высота, м": "2,7"}
    engineer.save(
        {"Высота микрофона": "1,2", "ближайшей стены": "1,5", "ближайшего окна": "2"} | room
    )


def enter_details(engineer):
    engineer.follow("Измерение шума")
    for outdoors in ("[name=wind_speed]", "[name=weather_source]", "[data-setting=outdoors]"):
        expect(engineer.page.locator(outdoors).first).to_be_hidden()
    engineer.save(
        {"Начало": "2025-03-10T22:00", "Источники шума": "Вентилятор", "ночь, 23:00": True}
        | {"Жилые комнаты квартир (день)": True, "Жилые комнаты квартир (ночь)": True}
        | {"ШМ-1": False, "АК-94": False, "МП-2": False, "Тест-Ш": True, "Тест-К": True}
        | {
            "Калибровка до": "94,0",
            "Калибровка после": "95,5",
            "Температура": "21",
            "Влажность": "40",
        }
    )


def enter_readings(engineer):
    octaves = [60, 50, 40, 30, 25, 22, 20, 18, 16]
    engineer.paste([[f"22:{minute}", 60, *octaves, 33.5] for minute in (10, 12, 14, 16)], "start")
    background = [octaves[0] - 12, *(level - 5 for level in octaves[1:])]
    engineer.paste([["22:20", 60, *background, 28.5]], "start", "background")
    engineer.waits_for_saving()
    engineer.sees_row("Коррекция K1", ["0"] + ["−2"] * 9)
    engineer.sees_row("Расширенная", ["1,4"] * 10)
    engineer.sees("Соответствует", "#results")
    expect(engineer.page.locator("#results .chart polyline")).to_have_count(3)

    engineer.press("−2")
    engineer.sees("ΔL = 5", "#working")
    engineer.sees("ГОСТ 23337, п. 8.4", "#working")
    engineer.press("Закрыть")

    engineer.follow("Точка 1, ночь", exact=False)
    engineer.paste([[clock, 60, *octaves] for clock in ("23:55", "0:05")], "start")
    engineer.cell("levels.LAeq").click()
    engineer.page.keyboard.type("33,5\n33.5\n")
    engineer.waits_for_saving()
    engineer.sees_row("Превышение", ["нет"] * 9 + ["4,9"])
    engineer.sees("Выполнено два замера вместо трёх", "#findings")
    engineer.sees("ГОСТ 23337, п. 5.5", "#findings")


def mend_and_submit(engineer):
    engineer.follow("Далее: протокол")
    expect(engineer.page.get_by_role("button", name="Направить")).to_be_disabled()
    engineer.follow("Сведения")
    engineer.save({"Калибровка после": "94,2"})
    engineer.follow("Далее: протокол")
    engineer.press("Направить на утверждение")
    engineer.sees("Укажите причину этого отклонения")
    engineer.save({"Причина": "Вентилятор выключили"})
    engineer.sees("Причина: Вентилятор выключили", ".protocol")
    preview = engineer.page.request.get(engineer.page.url.replace("review", "preview"))
    assert "Проект протокола" in pdf_text(preview.body())
    engineer.press("Направить на утверждение")
    engineer.sees("На утверждении")


def invite_the_client(admin, guest):
    admin.follow("Пригласить пользователя")
    admin.save({"Фамилия": "Гостева Г. Г.", "Логин": "guest", "Заказчик": "ТСЖ «Проверка»"})
    guest.page.goto(admin.page.get_by_label("Ссылка для установки").input_value())
    for field in guest.page.locator("[type=password]").all():
        field.fill("тихий-подъезд-23")
    guest.press("Сохранить и войти")


def test_the_five_steps(person):
    engineer, manager = (person(name, service_workers="allow") for name in ("engineer", "manager"))
    client = person(device=PHONE, service_workers="allow")
    for step in (
        register_instruments,
        create_project,
        enter_details,
        enter_readings,
        mend_and_submit,
    ):
        step(engineer)

    manager.page.reload()
    manager.follow(ADDRESS, exact=False)
    manager.sees("Вентилятор выключили", "#deviations")
    manager.page.get_by_text("Вернуть на доработку").click()
    manager.fill({"Что нужно исправить": "Укажите марку вентилятора"})
    manager.press("Вернуть")
    manager.sees("Возвращён")

    engineer.page.goto("/")
    engineer.sees("Укажите марку вентилятора")
    engineer.follow("10.03.2025", exact=False)
    engineer.follow("Сведения")
    engineer.save({"Источники шума": "Вентилятор ВР-80"})
    engineer.submits()
    manager.approves(ADDRESS)

    invite_the_client(person("admin"), client)
    expect(client.page.locator(".list tbody tr")).to_have_count(1)
    text = pdf_text(client.downloads(ADDRESS))
    for expected in ("ВР-80", "С-Тест-Ш", "10.03.2025, 23:55 – 11.03.2025, 00:06", "на 4,9 дБА"):
        assert expected in text
    assert "15. Исполнители" in text
