"""The plant itself: its sun, its energy and its equipment, and the inflation and currency round it. Internal."""
