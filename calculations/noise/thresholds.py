"""The fixed figures of the noise calculation and its checks. A method profile cannot set them."""

# From GOST 23337-2014
WIDEST_STEADY_SPAN = 5.0  # dB
IMPULSE_RISE = 7.0  # dB, of the Impulse maximum over the Slow one
TONE_PROMINENCE = 10.0  # dB
FEWEST_POINTS, FEWEST_ON_BOUNDARY = 3, 4
WIDEST_NEIGHBOUR_GAP = 5.0  # dBA
USUAL_HEIGHTS, NOISE_MAP_HEIGHTS = (1.1, 1.6), (3.5, 4.5)  # m
LARGEST_ONE_POINT_ROOM = 20  # m²
NEAREST_WALL, NEAREST_WINDOW = 1.0, 1.5  # m
WINDSCREEN_FROM, STRONGEST_WIND = 1, 5  # m/s
FEWEST_READINGS = 3
SHORTEST_FLUCTUATING = 300  # s
WIDEST_DRIFT = 0.5  # dB, of a steady noise's running LAeq
CLEAR_EVENT_MARGIN = 10.0  # dB
# Table 1 goes by the margin in whole dB, so its rows change at the halves.
TABLE_1 = ((3.0, -3), (3.5, -2), (5.5, -1), (9.5, 0))  # the margin from, and K1
K2_WITHOUT_DATA = -2.0  # dB
TYPE_B_BY_CLASS = {1: 0.7, 2: 1.5}  # dB

# Labsite's own, where a clause gives no figure
LOUDEST_CLICK = 15.0  # dB above a steady level
SHORTEST_READING = 6  # s; laboratories do use 15, while 5 is more likely minutes
WIDEST_WEIGHTING_GAP = 1.5  # dB
NEGLIGIBLE_MARGIN = 10.0  # dB above the background, from which its energy is not subtracted
LEAST_WHOLE_SHARE = 0.9  # of a day's or a night's hours
LOUDEST_UNMARKED = 5.0  # dB above the marks of a source
WIDEST_PICKED_GAP = 6.0  # dB, between a short interval and the level of its period
# Of a day or a night that a time history recorded, and does not rate
SHORTEST_UNRATED = 60  # s; less is not held against the limit
LONGEST_SPILLOVER = 1800  # s by which a record overruns the other period, as it is set up
LONG_UNRATED, LOUDEST_UNRATED = 3600, 3.0  # s, and dB above the rated periods
LONG_WITHOUT_EVENTS = 2 * 3600  # s; a shorter stretch may well have few
MOST_CUT_OFF = 120  # s of the rated days or nights, by taking a part of the record
