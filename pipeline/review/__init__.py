"""A study as a whole: its scenarios checked together, its idle inputs, and how its tests came out. Internal."""
