"""Sun, load, battery and bills, hour by hour. Internal."""
