"""Units of time, in seconds."""

DAY = 86400


YEAR = 365.25 * DAY
