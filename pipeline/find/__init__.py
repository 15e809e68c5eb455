"""The sizes and the price that a study leaves to be found. Internal."""
