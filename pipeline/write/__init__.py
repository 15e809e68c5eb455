"""Workbooks, reports and JSON. Writers name no appraisal and do no finance. Internal."""
