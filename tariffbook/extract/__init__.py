"""Pages become a filing: letter, sheets, components, provisions and summary tables."""
