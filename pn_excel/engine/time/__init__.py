"""Working time: calendars, their clocks, and lags between calendars."""
