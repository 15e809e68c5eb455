"""Sweeps, break-evens, tornadoes and Monte Carlo runs, for any assumption and any result. Internal."""
