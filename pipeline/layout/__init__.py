"""Tables, charts and sentences, laid out once for the workbook, the report and pandas. Internal."""
