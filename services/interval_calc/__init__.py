"""Running times, operating intervals and the timetable check."""
