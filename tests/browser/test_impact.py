import pytest
from playwright.sync_api import expect

from calculations.impact.curves import REFERENCE_COVERING, REFERENCE_FLOORS
from tests.browser.driving import PHONE
from tests.reading import pdf_text

TABLE_C3 = [65.3, 64.5, 58.0, 55.8, 43.0]


def test_from_readings_to_the_clients_pdf(person):
    engineer = person("engineer")
    engineer.page.goto("/projects/")
    engineer.follow("Граница санитарно-защитной зоны")
    engineer.follow("Измерение изоляции ударного шума")
    engineer.save(
        {"Конструкция": "Плита", "Полосы частот": "октавные", "Объём": "62,5"}
        | {"Требуемый индекс": "53", "устанавливающий требование": "Задание"}
        | {"Калибровка до": "94", "Калибровка после": "94"}
    )
    engineer.paste([[position, 1, *TABLE_C3] for position in (1, 2, 3, 4)], "extras.tapping")
    engineer.paste([[20] * 5], "octaves.125", "background")
    engineer.sees("Заполните таблицу «Время реверберации", "#findings")
    engineer.paste([[1]] * 5, "octaves.125", "reverberation")
    engineer.sees("L′n,w (CI) = 54 (0)", "#results")
    expect(engineer.page.locator("#results .chart > svg").first.locator("rect")).to_have_count(2)
    engineer.sees("Выше допустимого", "#findings")
    engineer.submits()

    person("manager").approves("Заводское шоссе")
    text = pdf_text(person("client2").downloads("Измерение изоляции ударного шума"))
    assert "по октавным полосам" in text
    assert "Требование не выполнено" in text


def calculator(person, title, **options):
    engineer = person("engineer", **options)
    engineer.page.locator(".top summary").locator("visible=true").first.click()
    engineer.follow("Калькуляторы")
    engineer.follow(title)
    return engineer


def test_the_rating_calculator_on_a_phone(person):
    engineer = calculator(person, "Индекс по известному спектру", device=PHONE)
    engineer.fill({"Полосы частот": "октавные"})
    engineer.paste([TABLE_C3[:4]], "octaves.125", "levels")
    engineer.sees("не хватает значений: 2000", "#results")
    engineer.cell("octaves.2000", role="levels").fill("4x")
    engineer.sees("Введите число", "#cell-problems")
    engineer.cell("octaves.2000", role="levels").fill("43")
    engineer.sees("L′n,w (CI) = 54 (0)", "#results")
    assert engineer.page.evaluate("document.documentElement.scrollWidth") <= 360
    engineer.press("54")
    engineer.sees("Σ = 7,8", "#working")


def test_the_measurement_calculator_names_a_bad_volume(person):
    engineer = calculator(person, "Измерение изоляции ударного шума")
    engineer.paste([[60] * 16] * 5, "thirds.100")
    engineer.paste([[1] * 16], "thirds.100", "reverberation")
    engineer.fill({"Объём": "0"})
    engineer.sees("Значение 0 вне допустимого диапазона", "aside")
    engineer.fill({"Объём": "62,5"})
    engineer.sees("L′n,w (CI) = 66 (−9)", "#results")


@pytest.mark.parametrize(
    ("title", "answers", "role", "spectrum", "expected"),
    [
        (
            "Покрытие пола",
            {"Исходные данные": "снижение ΔL"},
            "reduction",
            REFERENCE_COVERING,
            "= 19 (",
        ),
        ("Плита без покрытия", {}, "levels", REFERENCE_FLOORS["heavy"], "Ln,eq,0,w = 78"),
    ],
)
def test_a_spectrum_pasted_as_a_column(person, title, answers, role, spectrum, expected):
    engineer = calculator(person, title)
    engineer.fill(answers)
    engineer.paste([[level] for level in spectrum.values()], "thirds.100", role)
    engineer.sees(expected, "#results")
