"""Files of figures rather than tariffs: interval readings and sheets of past bills."""
