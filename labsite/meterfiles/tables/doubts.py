"""The reasons for which a meaning is only a guess."""

from collections.abc import Sequence

from labsite.meterfiles.messages import Message, gettext_noop, message

# About the words.
UNKNOWN_WORDS = gettext_noop("Not understood: “%(words)s”.")
WHICH_LEVEL = gettext_noop("The heading does not say which level this is.")
ANOTHER_QUANTITY = gettext_noop("“%(words)s” may name another quantity.")
OTHER_WEIGHTING = gettext_noop("The file gives its weighting as %(weighting)s.")
KILOHERTZ = gettext_noop("It goes on from lower bands, so it is taken for kilohertz.")
NO_UNIT = gettext_noop("The durations name no unit, and are read as seconds.")
FRACTION_OF_A_DAY = gettext_noop("The times are bare numbers, and are read as fractions of a day.")
NO_DECIBELS = gettext_noop("No unit is given, and the figures are read as decibels.")
BORROWED_WEIGHTING = gettext_noop("Its weighting is taken to be %(weighting)s, as in other rows.")
ODD_ROW = gettext_noop("It is unlike the other rows, and may be a total, a limit or a note.")
OLD_MEMORY = gettext_noop("It was remembered by an earlier release, and not confirmed since.")

# About the figures.
EQUALS_A_TOTAL = gettext_noop("Its figures are the mean or the sum of the rows before it.")
OUT_OF_ORDER = gettext_noop(
    "“%(lower)s” cannot be above “%(higher)s”, but is %(one)s against %(other)s."
)
BROKEN_RUN = gettext_noop("%(one)s Hz and %(other)s Hz are not neighbours in the series of bands.")
WRONG_SUM = gettext_noop("The bands add up to %(sum)s dB, but “%(heading)s” is %(total)s.")
SMALL_FOR_LEVELS = gettext_noop("The figures stay below 10, which sound levels seldom do.")
SMALL_FOR_A_POINT = gettext_noop("It may name a point, but its figures are too small for levels.")
LARGE_FOR_A_TIME = gettext_noop(
    "The figures are too large for seconds, so it is taken for a point."
)
MILLISECONDS = gettext_noop("The figures are too large for seconds, so are taken for milliseconds.")
NO_REVERBERATION = gettext_noop(
    "Figures from %(least)s to %(most)s are outside the range of reverberation times."
)
RUNNING = gettext_noop(
    "“%(heading)s” looks like a running level, not that of each row's own interval. "
    "If so, the mean of the rows is wrong."
)


def of_words(words: Sequence[str]) -> Message:
    return message(UNKNOWN_WORDS, words=" ".join(dict.fromkeys(words)))
