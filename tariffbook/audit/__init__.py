"""A filing and its history become findings."""
