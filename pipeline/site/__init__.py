"""A site that uses the energy: its load, its grid tariff, its supply hour by hour, and what that costs. Internal."""
