"""From a table of no known layout to readings in order of time. Meter, outage and yield files all come this way."""
