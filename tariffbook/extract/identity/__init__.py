"""Which sheet each page is: its number, revision, dates, schedule and utility."""
