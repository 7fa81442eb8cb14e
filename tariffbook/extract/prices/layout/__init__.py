"""Where each amount stands: its phrase, row label, column headings and the headings above it."""
