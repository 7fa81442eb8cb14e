"""Results as JSON, tables and files to send."""
