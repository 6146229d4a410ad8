"""The pages and API on which a measurement is made: details, grids and calculators."""
