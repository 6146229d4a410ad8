"""A building plot from the client's request to the hand-over, with nothing typed twice."""

from datetime import UTC, datetime, timedelta

from tests.reading import pdf_pages, pdf_text

CLIENT, ADDRESS = "ООО «Луговой квартал»", "г. Примерск, Луговая ул., участок 3"
RECEIVED, MEASURED = (datetime.now(UTC).date() - timedelta(days) for days in (7, 2))
POINTS = """Точка\tОписание\tШирота\tДолгота
1\tСеверо-западный угол\t55°45′24″\t37°37′01″
2\tУ въезда\t55°45′24″\t37°37′04″
3\tСеверо-восточный угол\t55°45′24″\t37°37′07″
4\tМесто западного фасада\t55,756417\t37,617361
5\tМесто восточного фасада\t55,756417\t37,618194
6\tЮго-западный угол\tN55 45.37\tE37 37.02
7\tМесто детской площадки\t55 45 22,4\t37 37 04
8\tЮго-восточный угол\t55.756167\t37.618611
"""


def enter_the_request(engineer):
    engineer.follow("Объекты")
    engineer.follow("Новая заявка")
    engineer.page.get_by_text("Реквизиты и контакты заказчика").click()
    engineer.save(
        {"нового заказчика": CLIENT, "Юридический адрес": "г. Примерск, Главная ул., д. 1"}
        | {"Контактное лицо": "Шаблонов П. Р.", "Адрес объекта": ADDRESS}
        | {"Название объекта": "Участок под жилой дом", "Что требуется": "Шум на участке днём"}
        | {"Дата заявки": str(RECEIVED), "Срок": str(RECEIVED + timedelta(21))}
        | {"Исполнитель": "Образцов И. П.", "Договор": "№ 41", "Измерение шума": True}
    )
    engineer.sees("ШМ-2 № 200118", "#review")
    engineer.press("Принять заявку")


def plan_the_visit(engineer):
    engineer.follow("Вставить список точек")
    engineer.fill({"Таблица точек": POINTS, "Высота микрофона": "1,5"})
    engineer.press("Проверить список")
    engineer.press("Добавить и измерить шум")
    engineer.save(
        {"Начало": f"{MEASURED}T10:00", "Источники шума": "Автотранспорт на Луговой улице"}
        | {"Характер шума": "колеблющийся", "Происхождение шума": "автомобильный транспорт"}
        | {"известный источник": False, "Профиль методики": "Шум на территории"}
        | {"к жилым домам (день)": True}
        | {"ШМ-1": False, "ШМ-2": True, "СМ-60": True, "ЛД-50": True}
    )


def papers(person):
    """A browser with no viewer of PDFs downloads them."""
    with person.page.expect_download() as download:
        person.page.get_by_role("link", name="Открыть документы в PDF").click()
    return download.value.path().read_bytes()


def measure_and_submit(engineer):
    engineer.follow("Измерение шума")
    starts = [f"{10 + minute // 60}:{minute % 60:02}" for minute in range(5, 173, 7)]
    levels = [53.4 - row // 3 + (0, 0.7, -0.4)[row % 3] for row in range(24)]
    engineer.paste(
        [
            [start, 300, round(level, 1), round(level + 11, 1)]
            for start, level in zip(starts, levels, strict=True)
        ],
        "start",
    )
    engineer.fill(
        {"Калибровка до": "94,0", "Калибровка после": "94,1", "Температура": "6"}
        | {"Влажность": "68", "Скорость ветра": "2", "Давление": "748", "ветрозащита": True}
    )
    engineer.waits_for_saving()
    engineer.follow("Далее: протокол")
    engineer.fill({"Форма": "Земельный участок (вымышленная форма)"})
    engineer.press("Направить на утверждение")
    engineer.sees("На утверждении")


def hand_over(manager):
    with manager.page.expect_download() as download:
        manager.page.get_by_role("link", name="Скачать PDF").click()
    manager.follow("К записи о передаче")
    manager.fill({"Способ": "Лично"})
    manager.press("Записать передачу")
    manager.sees("Протокол передан", "p.badges")
    return download.value.path().read_bytes()


def test_the_plot_from_request_to_hand_over(person):
    engineer, manager = person("engineer"), person("manager")
    enter_the_request(engineer)
    plan_the_visit(engineer)
    engineer.follow("Заявка")
    before_the_visit = pdf_text(papers(engineer))
    for expected in (CLIENT, ADDRESS, "У въезда", "200118", "С-ДЕМО/4471"):
        assert expected in before_the_visit

    measure_and_submit(engineer)
    manager.approves(ADDRESS)
    protocol = hand_over(manager)

    assert len(pdf_pages(protocol)) <= 3
    for expected in (f"от {RECEIVED:%d.%m.%Y}; договор № 41", "по их координатам"):
        assert expected in pdf_text(protocol)
    assert "Лично" in pdf_text(papers(manager))
