"""From meter files that have been read to the rows of a measurement's grids."""
