"""Time histories of noise: a logging meter's rows, their events, and the readings they give."""
