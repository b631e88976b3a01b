"""The timetable check: which trains are too close, why, and what to do about it."""
