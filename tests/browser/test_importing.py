from datetime import datetime, timedelta

import pytest
from playwright.sync_api import expect

from labsite.importing.services.meter_files import LONGEST_READ_AT_ONCE
from tests.browser.driving import PHONE
from tests.meterfiles import samples
from tests.reading import pdf_text

YESTERDAY = datetime.combine(datetime.now().date() - timedelta(days=1), datetime.min.time())  # noqa: DTZ005


@pytest.fixture(scope="module")
def import_page(copy_of_demo, site):
    drafts = copy_of_demo.api(site, "engineer")("measurements/?state=draft&method=noise")
    return f"/measurements/{drafts['results'][0]['id']}/import/"


def impact_protocol_from(person, files, volume):
    engineer = person("engineer")
    engineer.page.goto("/projects/")
    engineer.follow("Граница санитарно-защитной зоны")
    engineer.follow("Измерение изоляции ударного шума")
    engineer.save(
        {"Конструкция": "Плита", "Объём": volume, "Калибровка до": "94", "Калибровка после": "94"}
    )
    engineer.follow("Импорт")
    engineer.drops(files)
    # The server's sweep may take a file before the request does, and the page then reloads.
    engineer.page.locator(".offers select").nth(5).wait_for()
    engineer.page.locator(".offers select").first.select_option(label="Фоновый шум")
    engineer.press("Импортировать замеры")
    engineer.sees("Импортировано замеров: 6")
    engineer.paste([[1], [2], [3], [4]], "extras.tapping")
    engineer.waits_for_saving()
    return engineer


def test_six_meter_files_become_an_issued_impact_protocol(person):
    levels = (20, 60, 60, 60, 60)
    files = {
        f"{n}.xlsx": samples.larson_davis_831(level, YESTERDAY + timedelta(hours=12, minutes=n))
        for n, level in enumerate(levels)
    }
    engineer = impact_protocol_from(
        person, files | {"rt.xlsx": samples.larson_davis_decays(1000)}, "62,5"
    )
    # A = 10 m², so Ln is a flat 60 dB, which rates 66.
    engineer.sees("L′n,w (CI) = 66 (−9)", "#results")
    last_bands = engineer.page.locator('#grids th[data-key="thirds.3150"]').all()
    (edge,) = {round(box["x"] + box["width"]) for box in (e.bounding_box() for e in last_bands)}
    frame = engineer.page.locator("#grids").bounding_box()
    assert edge <= frame["x"] + frame["width"]
    engineer.follow("Далее: протокол")
    engineer.page.locator(".deviation-reason textarea").fill(
        "Номер в файле — заводской номер блока"
    )
    engineer.press("Направить на утверждение")
    engineer.sees("На утверждении")
    person("manager").approves("Заводское шоссе")
    assert "файла шумомера № 1234" in pdf_text(
        person("client2").downloads("Измерение изоляции ударного шума")
    )


def test_too_many_files_are_not_sent_and_an_import_is_undone(person, import_page):
    engineer = person("engineer")
    page = engineer.page
    page.goto(import_page)
    many = [{"name": f"{n}.csv", "mimeType": "text/plain", "buffer": b"1"} for n in range(51)]
    page.set_input_files("[name=chosen]", many)
    engineer.sees("не более 50 файлов")
    engineer.drops({"чужой.csv": f"Начало;LAeq\n{YESTERDAY:%Y-%m-%d} 12:00;77,7".encode()})
    page.locator(".offers select").select_option(index=1)
    engineer.press("Импортировать замеры")
    engineer.follow("Импорт")
    page.locator("li", has_text="чужой.csv").get_by_role("link", name="Отменить этот").click()
    page.get_by_role("button", name="Отменить импорт").dblclick()
    engineer.sees("Отменённые импорты")
    expect(page.locator(".imported-files li", has_text="чужой.csv")).to_have_count(0)


def test_a_long_history_is_read_by_the_worker_and_picked_on_its_chart(person, import_page):
    engineer = person("engineer")
    engineer.page.goto(import_page)
    content = samples.log(YESTERDAY, [40] * 50_000 + [60] * 50_000).encode()
    assert len(content) > LONGEST_READ_AT_ONCE
    engineer.drops({"log.csv": content})
    engineer.follow("Импортировать как обычные замеры")
    engineer.follow("Выбрать интервалы на графике")
    plot = engineer.page.locator(".history-chart svg").bounding_box()
    engineer.page.mouse.move(plot["x"] + 0.6 * plot["width"], plot["y"] + 50)
    engineer.page.mouse.down()
    engineer.page.mouse.move(plot["x"] + 0.7 * plot["width"], plot["y"] + 50)
    engineer.page.mouse.up()
    engineer.press("Принять как замер")
    engineer.follow("Готово")
    expect(engineer.page.locator(".offers dd")).to_have_text(["60,0"])


def test_an_unknown_table_is_mapped_on_its_first_rows(person, import_page):
    engineer = person("engineer")
    page = engineer.page
    page.goto(import_page)
    table = "Общий;К1;К2;К3\n94;1;2;3\n41,5;50;45;40"
    engineer.drops({"прибор.csv": table.encode("cp1251")})
    engineer.follow("Сопоставить столбцы")
    page.select_option("[name=column_0]", "LAeq")
    page.locator(".file-rows tbody tr").nth(2).click()
    expect(page.locator("[name=guessed_for]")).to_have_value("3")
    page.select_option("[name=column_1]", "octaves.125")
    engineer.press("Заполнить следующие полосы")
    expect(page.locator(".file-rows thead span")).to_have_text(
        ["LAэкв", "125 Гц", "250 Гц", "500 Гц"]
    )
    engineer.press("Прочитать таблицу")
    page.locator("[name=weighting][value=Z]").click()
    card = page.locator("section", has_text="прибор.csv")
    expect(card.locator(".offers dd").first).to_have_text("41,5")


def test_a_guess_is_corrected_in_place_remembered_and_forgotten(person, import_page):
    engineer = person("engineer", device=PHONE)
    page = engineer.page
    page.goto(import_page)
    engineer.drops({"догадка.csv": b"dB(A)\n47,5"})
    expect(page.locator("#guesses td.guessed")).to_have_text(["dB(A)", "47,5"])
    expect(page.get_by_role("button", name="Импортировать замеры")).to_have_count(0)
    page.locator("#guesses select").select_option("LAmax")
    page.get_by_role("button", name="Подтвердить").dblclick()
    engineer.sees("Подтверждено и запомнено для лаборатории: «dB(A)» → LAмакс")
    expect(page.locator("#guesses")).to_have_count(0)

    engineer.follow("Запомненные ответы")
    page.locator("section", has_text="dB(A)").get_by_role("button", name="Забыть").click()
    engineer.sees("Ответ забыт")
    page.locator(".back").click()
    expect(page.locator("#guesses select")).to_have_value("LAeq")
