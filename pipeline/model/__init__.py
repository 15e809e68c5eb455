"""A study's assumptions joined to its appraisals: checked, and computed for one case or for many. Internal."""
