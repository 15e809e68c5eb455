"""What the seller spends: the capex, the opex and replacements, and those of an alternative plant. Internal."""
