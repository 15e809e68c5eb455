"""Workbooks and data files in, validated assumptions out. Internal."""
