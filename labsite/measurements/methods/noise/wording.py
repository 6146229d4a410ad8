from django.utils.translation import gettext_lazy as _

from labsite.measurements.wording import COMMON_WORDING

WORDING = COMMON_WORDING | {
    "fact_missing.points": _("Choose the measurement points in the details."),
    "fact_missing.sources": _("Describe the sources of noise in the details."),
    "fact_missing.height": _("Enter the microphone's height for the point, in the project."),
    "fact_missing.room_size": _("Enter the room's size for the point, in the project."),
    "fact_missing.distances": _(
        "Enter the point's distances to the wall and the window, in the project."
    ),
    "fact_missing.start": _("Enter the start time of these readings: %(readings)s."),
    "fact_missing.duration": _("Enter the length of these readings: %(readings)s."),
    "no_limit": _("No limit is chosen, so the levels are given without a verdict."),
    "no_limit.partly": _(
        "The limit sets no level for these, so they are not judged: %(quantities)s."
    ),
    "not_measured": _("The point was not measured in this period of the day."),
    "maximum_below_equivalent": _("In reading %(reading)s, LAmax is below LAeq."),
    "quantity_missing": _("Reading %(reading)s lacks %(quantities)s."),
    "too_few_readings.none": _("There are no readings yet; three are needed."),
    "too_few_readings.one": _("One reading gives no uncertainty; three are needed."),
    "too_few_readings": _("Two readings were taken instead of three."),
    "reading_too_short": _("Readings shorter than 5 minutes: %(readings)s."),
    "not_steady": _("The noise is taken as steady, but its level varies by %(span)s dBA."),
    "tone_found": _(
        "The noise is not taken as tonal, but these bands stand 10 dB or more above both "
        "neighbours: %(quantities)s."
    ),
    "wrong_period": _("Readings that lie outside their period of the day: %(readings)s."),
    "wrong_period.background": _(
        "Background readings that lie outside their period of the day: %(readings)s."
    ),
    "day_rated_for_night": _(
        "The source runs alike day and night, so readings taken by day are rated for the night."
    ),
    "too_few_points.outdoors": _("Points outdoors: %(count)s, where three are needed."),
    "too_few_points.boundary": _("Points on the boundary: %(count)s, where four are needed."),
    "too_few_points.room": _(
        "Points in “%(room)s” (%(area)s m²): %(count)s, where three are needed above 20 m²."
    ),
    "neighbours_differ": _(
        "The neighbouring points “%(first)s” and “%(second)s” differ by %(gap)s dBA; "
        "above 5 dBA a point is needed between them."
    ),
    "microphone_position.height": _(
        "The microphone was at a height of %(height)s m instead of %(low)s to %(high)s m."
    ),
    "microphone_position.wall": _("The microphone was %(distance)s m from a wall, under 1 m."),
    "microphone_position.window": _(
        "The microphone was %(distance)s m from a window, under 1.5 m."
    ),
    "pressure_missing": _("The atmospheric pressure was not recorded."),
    "weather.not_recorded": _("The temperature, the humidity or the wind was not recorded."),
    "weather.wind": _("The wind was %(wind)s m/s, above 5 m/s, with no all-weather microphone."),
    "weather.precipitation": _("There was rain, snow or fog, with no all-weather microphone."),
    "weather.no_windscreen": _("The wind was %(wind)s m/s, with no windscreen."),
    "weather.range": _("The weather was outside the operating range of %(instrument)s."),
    "background_too_close": _(
        "The source cannot be told from the background, so the total noise is rated: "
        "%(quantities)s."
    ),
    "background_too_close.octaves": _(
        "In these octaves the source cannot be told from the background, so the total noise is "
        "rated: %(quantities)s."
    ),
    "background_missing": _("The background was not measured, so K1 is not applied."),
    "background_missing.partly": _("K1 is not applied, for want of a background: %(quantities)s."),
    "correction_in_limit.night": _("The night limit already allows for the night, so K5 is 0."),
    "correction_in_limit.character": _(
        "The limit already allows for the character of the noise, so K4 is 0."
    ),
    "case.too_close": _("The margin is too small to tell the source from the background."),
    "case.table_1": _("Table 1, by ΔL in whole dB: 3 → −3; 4–5 → −2; 6–9 → −1; from 10 → 0."),
    "case.energy": _("The background's energy is subtracted while ΔL is below 10 dB."),
    "case.own_steps": _("By the steps of the laboratory's method profile."),
    "case.furnished": _("K2 applies only in an unfurnished room."),
    "case.no_room_data": _("Without the volume or the reverberation time, K2 is −2 dB."),
    "case.origin": _("By the origin of the noise (table 2, or the method profile)."),
    "case.plain_character": _("The noise is neither impulsive nor tonal."),
    "case.penalised_character": _(
        "For impulsive or tonal noise, once (table 2, or the method profile)."
    ),
    "case.not_the_largest": _("Of K3 and K4, only the larger is taken for one source."),
    "case.in_the_limit": _("The limit already includes this correction."),
    "case.day": _("There is no correction by day."),
    "case.night": _("For the night (table 2, or the method profile)."),
    "case.class_default": _("The meter has no stated error: 0.7 dB for class 1, 1.5 for class 2."),
    "case.one_reading": _("One reading has no spread, so there is no uncertainty to state."),
}
