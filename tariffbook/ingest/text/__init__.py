"""Text and Markdown, as PDF converters write them."""
