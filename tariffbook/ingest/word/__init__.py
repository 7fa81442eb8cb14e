"""Word files, set as their printed pages would be."""
