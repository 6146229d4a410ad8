from playwright.sync_api import expect

from tests.reading import pdf_text


def test_from_microphone_readings_to_declared_values(person):
    engineer = person("engineer")
    engineer.page.goto("/projects/")
    engineer.follow("Граница санитарно-защитной зоны")
    engineer.starts("Звуковая мощность кондиционера")
    engineer.fill(
        {
            "Оборудование": "Блок",
            "Полосы частот": "октавные",
            "Исходные данные": "звуковое давление на полусфере",
        }
    )
    engineer.fill(
        {
            "Радиус": "2",
            "K2, дБ": "0",
            "Скорость воздуха у микрофона": "0,5",
            "Испытано режимов": "2",
        }
    )
    engineer.page.select_option('[name="setup.mode_2.operation"]', "heating")
    for mode, nominal, actual in (("mode_1", "27", "27,5"), ("mode_2", "20", "24")):
        engineer.page.fill(f'[name="setup.{mode}.indoor_air_nominal"]', nominal)
        engineer.page.fill(f'[name="setup.{mode}.indoor_air"]', actual)
    engineer.save({"Калибровка до": "94", "Калибровка после": "94"})

    engineer.paste([[46] * 7] * 10, "octaves.125", "mode_1_pressure")
    engineer.sees("LWA = 67,0", "#results")  # 46 + 14.0 in each octave
    engineer.follow("Режим 2", exact=False)
    engineer.paste([[49] * 7] * 10, "octaves.125", "mode_2_pressure")
    engineer.sees("LWA = 70,0", "#results")
    expect(engineer.page.locator("#results .chart > svg rect")).to_have_count(14)

    engineer.follow("Далее: протокол")
    engineer.fill({"Причина": "Камера прогрелась"})
    engineer.press("Направить на утверждение")
    person("manager").approves("Заводское шоссе")
    text = pdf_text(person("client2").downloads("Звуковая мощность"))
    assert "Камера прогрелась" in text
    assert "дБА 67 70" in text.split("Заявляемые значения")[-1]
