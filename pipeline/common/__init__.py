"""The tables, charts, cautions and sentences that every appraisal shares. Internal."""
