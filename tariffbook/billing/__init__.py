"""A tariff and usage become a bill. Pure functions."""
