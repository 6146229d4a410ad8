import pytest

from calculations.degrees import DegreesError, Flaw, parse_angle, parse_pair

# 45′21″ is 2721/3600 of a degree, 45′21.5″ is 2721.5/3600, and 37′02″ is 2222/3600.
ANGLES = {
    55.7558: ["55.7558", "55,7558", " +55,7558° ", "55.7558N", "С 55,7558", "55.75580000000001"],
    55.755833: [
        *("55°45′21″ N", "55 45 21", "N55 45.35", "55°45,35'", "55º 45’ 21”", "55°45'21''"),
        *("55:45:21", "55-45-21", "55о45'21\"", "55°45?21?", "55 град. 45 мин. 21 сек. с.ш."),
        *("55°45′21″ c.ш.", "55°45′21″ C", "55°45′21″ северной широты", "55\xa045\xa021 СШ"),
    ],
    55.755972: ["55°45'21,5\" с. ш."],
    37.617222: ["37°37′02″ E", "37°37′02″ Е", "37°37′2″В", "B37 37 02", "037°37′02″ в.д."],
    -33.5: ["-33.5", "−33,5", "33°30′ S", "Ю 33 30", "33,5 ю. ш.", "33.5 W", "33°30′ з.д."],
    -0.5: ["-0 30", "0°30′ З"],
}


@pytest.mark.parametrize(
    ("text", "degrees"), [(text, degrees) for degrees, texts in ANGLES.items() for text in texts]
)
def test_an_angle(text, degrees):
    assert parse_angle(text).degrees == degrees


PAIRS = {
    (55.7558, 37.6173): [
        *("55.7558, 37.6173", "55.7558,37.6173", "55,7558, 37,6173", "55,7558,37,6173"),
        *("55,7558 37,6173", "55,7558°; 37,6173°", "(55.7558, 37.6173)", "55.7558 / 37.6173"),
        *("N55.7558 E37.6173", "55.7558N37.6173E", "E 37.6173 N 55.7558"),
        "37,6173 в. д., 55,7558 с. ш.",
    ],
    (55.755833, 37.617222): ["55°45'21.0\"N 37°37'02.0\"E", "55 45 21 37 37 02"],
    (55.75, 37.61): ["55,75 37,61", "55°45′, 37.61°"],
    (-33.45, -70.66): ["-33.45 -70.66", "70.66 W, 33.45 S"],
}


@pytest.mark.parametrize(
    ("text", "place"), [(text, place) for place, texts in PAIRS.items() for text in texts]
)
def test_a_pair(text, place):
    assert parse_pair(text) == place


@pytest.mark.parametrize(
    ("parse", "text", "flaw"),
    [
        (parse_angle, "55°61′", Flaw.SIXTY),
        (parse_angle, "55 45 60", Flaw.SIXTY),
        (parse_angle, "554521", Flaw.NOT_DEGREES),
        (parse_angle, "5545.35N", Flaw.NOT_DEGREES),
        (parse_angle, "2 215 430,12", Flaw.NOT_DEGREES),
        (parse_angle, "190.5", Flaw.TOO_LARGE),
        (parse_angle, "-33.5 S", Flaw.SIGN_AND_LETTER),
        (parse_angle, "55.45.21", Flaw.UNREADABLE),
        (parse_angle, "55.5°30′", Flaw.UNREADABLE),
        (parse_angle, "55°21″", Flaw.UNREADABLE),
        (parse_angle, "55d45m21s", Flaw.UNREADABLE),
        (parse_angle, "N 55.7 S", Flaw.UNREADABLE),
        (parse_angle, "nan", Flaw.UNREADABLE),
        (parse_angle, "", Flaw.UNREADABLE),
        (parse_angle, "5" * 5000, Flaw.UNREADABLE),
        (parse_pair, "55,37", Flaw.NOT_A_PAIR),
        (parse_pair, "55 61 21", Flaw.SIXTY),
        (parse_pair, "55 45 21 37 37", Flaw.UNREADABLE),
        (parse_pair, "1 55.7558, 37.6173", Flaw.UNREADABLE),
        (parse_pair, "5.57558E+01", Flaw.UNREADABLE),
        (parse_pair, "55.7558, 37.6173, 150", Flaw.UNREADABLE),
        (parse_pair, "55.7 N 37.6 N", Flaw.WRONG_LETTERS),
        (parse_pair, "131.9, 143.1", Flaw.TOO_LARGE),
        (parse_pair, "468215.32; 2194430.10", Flaw.NOT_DEGREES),
    ],
)
def test_nothing_is_guessed(parse, text, flaw):
    with pytest.raises(DegreesError) as refusal:
        parse(text)
    assert refusal.value.flaw == flaw
