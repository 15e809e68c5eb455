"""The sale: who sells what, the tariff, what is delivered, and the revenue. Internal."""
