"""The words for whole periods, and for the findings about time histories."""

from django.utils.translation import gettext_lazy as _

HISTORY_WORDING = {
    "one_whole_period": _(
        "The result describes only the day or night that was measured: its uncertainty does not "
        "cover the differences between days."
    ),
    "case.one_whole_period": _(
        "One whole day or night was measured, and its hours are not repeats of one measurement. "
        "Only the instrument's uncertainty is counted."
    ),
    "whole_period_mixed": _(
        "A whole day or night is averaged with shorter readings, with equal weights: "
        "%(readings)s. Check whether those should be marked as not used."
    ),
    "whole_period_length": _(
        "These readings are given as a whole day or night, but their length is not that of one: "
        "%(readings)s. Correct the length, which is in seconds."
    ),
    "one_period_exceeds": _(
        "The mean complies, but reading %(reading)s would exceed the limit on its own: "
        "%(quantities)s is rated at %(level)s dB against %(limit)s dB."
    ),
    "one_period_exceeds.day": _(
        "The mean of the days complies, but the day of %(date)s would exceed the limit on its "
        "own: %(quantities)s is rated at %(level)s dB against %(limit)s dB."
    ),
    "one_period_exceeds.night": _(
        "The mean of the nights complies, but the night that began on %(date)s would exceed the "
        "limit on its own: %(quantities)s is rated at %(level)s dB against %(limit)s dB."
    ),
    "not_steady.rows": _(
        "The noise is taken as steady, but its level spans %(span)s dBA from L1 to L99. "
        "Check the marks in the time history, and the character of the noise in the details."
    ),
    "level_not_settled": _(
        "The noise is taken as steady, but the running LAeq moved by over 0.5 dB in the last "
        "minute of these readings: %(readings)s. "
        "In the time history, mark a longer or a steadier stretch."
    ),
    "events_did_not_fall": _(
        "Events whose level did not fall by 10 dB on both sides: %(count)s. Their exposure levels "
        "are those of the stretches that were taken."
    ),
    "maximum_from_rows": _(
        "The meter's record has no maxima, so the highest LAeq of a row stands for LAmax. "
        "Check whether the meter can export its maxima too."
    ),
    "maximum_missing": _(
        "The meter's record has no maxima and its rows last over 1 s, so these readings have no "
        "LAmax to judge: %(readings)s. Check whether the meter can export its maxima too."
    ),
    "quantity_missing.history": _(
        "The time history has no %(quantities)s, which noise of this character needs. Make it "
        "from a file that has them, or check the character and the bands in the details."
    ),
    "overload.history": _(
        "Reading %(reading)s (%(role)s) holds an overloaded row. "
        "In the time history, leave that stretch out."
    ),
    "left_out_decides": _(
        "The verdict depends on what was left out: %(quantities)s is rated at %(level)s dBA, and "
        "would be %(other)s dBA with those stretches put back. The limit is %(limit)s dBA. "
        "In the time history, check that each of them is another source's noise."
    ),
    "louder_than_rated.events": _(
        "The events comply, but the noise as a whole would not: %(quantities)s is rated at "
        "%(level)s dBA, and would be %(other)s dBA with the time between the events. "
        "The limit is %(limit)s dBA. "
        "In the time history, look for missed events, or rate whole periods."
    ),
    "louder_than_rated.unmarked": _(
        "An unmarked stretch, at %(other)s dBA, is over 5 dB above the source's marked level of "
        "%(level)s dBA. In the time history, mark it as the source or leave it out with a reason."
    ),
    "events_taken_for_readings": _(
        "These readings last under 5 minutes and differ by over 6 dB from the level of their "
        "period in the meter's record, and no background is given: %(readings)s. "
        "Check whether they are single events: if so, rate the file as a time history by its "
        "events, and otherwise add the background."
    ),
}
