"""Two versions of a study: the edits that make the second, and what each difference does."""
