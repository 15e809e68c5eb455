"""One declaration gives numbers for a batch of cases, an Excel formula and words. Internal.

Nothing here knows about solar power.
"""
