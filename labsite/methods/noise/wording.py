from django.utils.translation import gettext_lazy as _

from labsite.methods.noise.history_wording import HISTORY_WORDING
from labsite.methods.wording.common import COMMON_WORDING

_OF_READINGS = {
    "fact_missing.points": _("Choose the measurement points in the details."),
    "fact_missing.sources": _("Describe the sources of noise in the details."),
    "fact_missing.height": _("Enter the microphone's height for the point, in the project."),
    "fact_missing.room_size": _("Enter the room's size for the point, in the project."),
    "fact_missing.distances": _(
        "Enter the point's distances to the wall and the window, in the project."
    ),
    "fact_missing.start": _("Enter the start time of these readings: %(readings)s."),
    "fact_missing.duration": _("Enter the length of these readings: %(readings)s."),
    "fact_missing.stated_error": _(
        "The method profile sums errors as sound pressures, which needs the meter's own error. "
        "Enter the stated error of %(instrument)s under Instruments."
    ),
    "error_assumed": _(
        "The temperature or the humidity was not recorded, so these additional errors cannot be "
        "ruled out and are counted: %(names)s."
    ),
    "no_limit": _("No limit is chosen, so the levels are given without a verdict."),
    "no_limit.partly": _(
        "The limit sets no level for these, so they are not judged: %(quantities)s."
    ),
    "limit_of_another_place": _(
        "The limit “%(own)s” is set for this place, but does not apply here in this period, so "
        "the measurement's limit “%(applied)s” is used."
    ),
    "limits_of_two_places": _(
        "The day limit is for “%(by_day)s”, but the night limit is for “%(by_night)s”. "
        "Check that both are for this place."
    ),
    "choice_overridden.ticked_limit": _(
        "The limit of the room or the point applies: “%(applied)s”. It takes precedence over the "
        "one ticked on the measurement: “%(chosen)s”."
    ),
    "choice_overridden.room_limit": _(
        "The point's own limit applies: “%(applied)s”. It takes precedence over its room's: "
        "“%(chosen)s”."
    ),
    "choice_overridden.own_equipment": _(
        "The limit “%(name)s” is marked as already lowered for tones and impulses, so it is not "
        "lowered by 5 dB for the building's own equipment."
    ),
    "choice_overridden.other_period": _(
        "The ticked limit “%(name)s” is not applied, since no point is rated in its period."
    ),
    "choice_overridden.indoors": _(
        "The ticked limit “%(name)s” is not applied: it is for points indoors, and there are none."
    ),
    "choice_overridden.outdoors": _(
        "The ticked limit “%(name)s” is not applied: it is for points outdoors, and there are none."
    ),
    "not_measured": _("The point was not measured in this period of the day."),
    "maximum_below_equivalent": _("In reading %(reading)s, LAmax is below LAeq."),
    "levels_out_of_order": _(
        "Reading %(reading)s (%(role)s): %(higher)s cannot be below %(lower)s. "
        "The columns may be swapped."
    ),
    "levels_out_of_order.energy": _(
        "Reading %(reading)s (%(role)s): a peak as loud as its LAmax would alone give a higher "
        "LAeq. Check both levels and the length."
    ),
    "levels_out_of_order.limit": _("The limit's LAmax is below its LAeq. They may be swapped."),
    "limits_swapped": _(
        "The night limit, %(by_night)s dBA, is above the day limit, %(by_day)s dBA. "
        "They may be swapped."
    ),
    "level_implausible.quiet": _(
        "Reading %(reading)s (%(role)s): %(level)s dBA is below a meter's own noise. "
        "The decimal mark may have slipped."
    ),
    "level_implausible.limit": _(
        "A limit of %(level)s dBA is below a meter's own noise. The decimal mark may have slipped."
    ),
    "level_implausible.limit_band": _(
        "The limit is over 20 dB below its neighbouring bands at %(quantities)s. "
        "The decimal mark may have slipped."
    ),
    "level_implausible.event": _(
        "Reading %(reading)s (%(role)s): an event of %(level)s dBA is over 30 dB below the "
        "loudest. The decimal mark may have slipped."
    ),
    "level_implausible.band": _(
        "Reading %(reading)s (%(role)s) is over 20 dB below the neighbouring bands at "
        "%(quantities)s. The decimal mark may have slipped."
    ),
    "level_implausible.stray": _(
        "Reading %(reading)s (%(role)s) differs from another by over 30 dBA. "
        "It may be mistyped, or belong elsewhere."
    ),
    "spectrum_disagrees": _(
        "Reading %(reading)s (%(role)s): the bands add up to %(total)s dBA, but its level is "
        "%(level)s dBA. A figure may be mistyped, or the columns shifted."
    ),
    "spectrum_disagrees.weighted": _(
        "Reading %(reading)s (%(role)s): the bands add up to %(total)s dBA, but its level is "
        "%(level)s dBA. The bands seem to be A-weighted; unweighted levels are needed."
    ),
    "below_background": _(
        "With the source on, the level is %(mean)s dBA, well below its background of "
        "%(background)s dBA. They may have been entered in each other's place."
    ),
    "below_background.reading": _(
        "Readings over 6 dBA below the background: %(readings)s. "
        "One may have changed places with a background reading."
    ),
    "outside_room.height": _(
        "A microphone %(distance)s m high is above the ceiling. Check both heights, in metres."
    ),
    "outside_room.wall": _(
        "The nearest wall cannot be %(distance)s m away in this room. "
        "Check the distance and the room's size, in metres."
    ),
    "outside_room.window": _(
        "The window cannot be %(distance)s m away in this room. "
        "Check the distance and the room's size, in metres."
    ),
    "room_implausible": _(
        "A ceiling of %(height)s m is over twice the room's length. "
        "The decimal mark may have slipped."
    ),
    "room_implausible.volume": _(
        "The room's volume and area give a ceiling of %(height)s m. "
        "The decimal mark may have slipped in either."
    ),
    "reverberation_implausible.unfurnished": _(
        "A reverberation time of %(time)s s is too short for an unfurnished room. "
        "The decimal mark may have slipped."
    ),
    "readings_overlap": _(
        "These readings start while the meter is taking another: %(readings)s. "
        "Check their times and lengths, or add the second meter to the instruments."
    ),
    "readings_overlap.background": _(
        "These background readings start while the meter is taking another: %(readings)s. "
        "Check their times and lengths."
    ),
    "unequal_lengths": _(
        "The readings differ in length. Their mean, with the standard's equal weights, is "
        "%(mean)s dBA; weighted by time it is %(weighted)s dBA."
    ),
    "unequal_lengths.background": _(
        "The background readings differ in length. Their mean, with the standard's equal weights, "
        "is %(mean)s dBA; weighted by time it is %(weighted)s dBA."
    ),
    "reading_too_short.brief": _(
        "Readings shorter than 6 s: %(readings)s. The length may be in minutes."
    ),
    "reading_too_short.background": _(
        "Background readings shorter than 6 s: %(readings)s. The length may be in minutes."
    ),
    "not_steady.band": _(
        "The noise is taken as steady, but reading %(reading)s differs from another by over 5 dB "
        "at %(quantities)s. A figure may be mistyped."
    ),
    "not_steady.maximum": _(
        "The noise is taken as steady, but in reading %(reading)s LAmax is %(level)s dBA, "
        "%(rise)s dB above its level. The noise may be non-steady, and its maximum is not judged."
    ),
    "impulses_found": _(
        "The noise is not taken as impulsive, but LAImax is 7 dB or more above LAmax."
    ),
    "events_hold_no_background": _(
        "LAeq is summed from single events and holds no background between them, so its K1 is 0."
    ),
    "events_too_faint": _(
        "In these readings LAmax is less than 10 dB above the background's LAeq, so the events' "
        "levels include some of it: %(readings)s."
    ),
    "night_not_in_limit": _("The limit is marked as not lowered for the night, so K5 is added."),
    "night_rated_for_day": _(
        "The source runs alike day and night, so readings taken at night are rated for the day."
    ),
    "background_unused": _(
        "The readings are those of the other period, so its background is used, and not this one."
    ),
    "case.from_events": _("A level summed from single events holds no background to remove."),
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
    "below_range": _(
        "These levels are below the meter's range, and are given as less than its lower end: "
        "%(quantities)s."
    ),
    "below_range.octaves": _(
        "These octaves are below the meter's range, and are given as less than the sum of its "
        "lower end in three bands: %(quantities)s."
    ),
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
    "case.class_with_errors": _(
        "The meter has no stated error, so the additional errors join the default for its class."
    ),
    "case.sum_of_squares": _("The meter's error and its additional errors are summed as squares."),
    "case.sum_of_pressures": _(
        "The meter's error and its additional errors are summed as sound pressures, by the "
        "laboratory's method profile."
    ),
    "case.below_range": _("The mean level is below the lower end of the meter's range."),
    "case.below_summed_range": _(
        "The mean level is below the lower end of the meter's range, summed over three bands."
    ),
    "case.corrected_bound": _("K1 is not taken off a level that is below the meter's range."),
    "case.one_reading": _("One reading has no spread, so there is no uncertainty to state."),
}

WORDING = COMMON_WORDING | _OF_READINGS | HISTORY_WORDING
