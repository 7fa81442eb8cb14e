"""Decide which decorated text is a change. The same rules serve every format."""
