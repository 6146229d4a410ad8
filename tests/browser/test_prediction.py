from playwright.sync_api import expect

from tests.calculations.test_prediction import ANNEX_E
from tests.reading import pdf_text


def start(person, title):
    engineer = person("engineer")
    engineer.page.goto("/projects/")
    engineer.follow("Граница санитарно-защитной зоны")
    engineer.starts(title)
    return engineer


def answer(engineer, part, **answers):
    """Every element has the same labels, so these go by name."""
    for name, value in answers.items():
        field = engineer.page.locator(f'[name="setup.{part}.{name}"]')
        if not field.is_visible():
            engineer.page.locator("details.group", has=field).locator("summary").click()
        if field.evaluate("field => field.tagName") == "SELECT":
            field.select_option(value)
        else:
            field.fill(value)


def see_the_room(engineer):
    """The drawing and the result follow the answers, which are then left unsaved."""
    engineer.follow("Сведения")
    drawing = engineer.page.locator("#room-drawing")
    expect(drawing).to_be_visible()  # the grid, which is slow to leave, shows the same result
    engineer.sees("L′n,w (CI) = 43 (1)", "#results")
    long, short = (drawing.locator(f'rect[data-part="wall_{n}"]').first for n in (1, 2))
    assert long.bounding_box()["width"] > short.bounding_box()["height"]
    engineer.fill({"Ширина, м": "9,5"})
    expect(drawing).to_contain_text("9,5 м")
    assert long.bounding_box()["width"] < short.bounding_box()["height"]

    long.click()
    expect(engineer.page.locator('[name="setup.wall_1.data"]')).to_be_focused()
    expect(drawing.locator("text.in-focus")).to_have_text(["Стена 1", "Стена 3"])
    answer(engineer, "wall_1", **{"lining.data": "estimated"})
    expect(drawing.locator("rect.lining")).to_have_count(2)
    expect(engineer.page.locator("#results")).not_to_contain_text("43 (1)")
    engineer.follow("Спектры и результат")


def test_annex_e_through_the_pages(person):
    engineer = start(person, "Прогноз, полная модель")
    answer(engineer, "floor", data="estimated", mass="322", situ="typed")
    answer(engineer, "covering", data="estimated")
    answer(engineer, "wall_1", data="estimated", mass="96", situ="typed")
    answer(engineer, "wall_2", data="estimated", mass="190", situ="typed", junction="rigid_t")
    engineer.save({"Длина, м": "5", "Ширина, м": "4", "Высота, м": "2,5"})

    for tab, part, fields in (
        ("Перекрытие", "floor", ANNEX_E["floor"]),
        ("Покрытие пола", "covering", ANNEX_E["covering"]),
        ("Стена 1", "wall_1", ANNEX_E["flanking"][0]),
        ("Стена 2", "wall_2", ANNEX_E["flanking"][2]),
    ):
        engineer.follow(tab, exact=False)
        for quantity, spectrum in fields.items():
            if isinstance(spectrum, dict):
                engineer.paste([spectrum.values()], "octaves.125", f"{part}_{quantity}")
        engineer.waits_for_saving()
    engineer.sees("L′n,w (CI) = 43 (1)", "#results")
    engineer.sees("Наибольший вклад даёт путь «Прямая передача»", "#results")
    see_the_room(engineer)
    engineer.submits()

    person("manager").approves("Заводское шоссе")
    assert "= 43 (1) дБ" in pdf_text(person("client2").downloads("Прогноз, полная модель"))


def test_the_simplified_model_answers_as_you_type(person):
    engineer = start(person, "Прогноз, упрощённая модель")
    answer(engineer, "floor", mass="322")
    answer(engineer, "covering", data="screed", mass="80", stiffness="8")
    engineer.fill({"плотность стен": "190; 190; 96; 96", "Объём": "50"})
    engineer.sees("L′n,w = 45", "#results")
    answer(engineer, "floor", mass="700")
    engineer.sees("вне диапазона от 100 до 600", "#results")
    engineer.save({})
    engineer.follow("Сравнение")
    engineer.press("Скопировать в новый вариант")
    answer(engineer, "floor", mass="322")
    engineer.save({})
    engineer.follow("Сравнение")
    engineer.sees("322 → 700")
