"""A file becomes pages of positioned text, each character kept, inserted or deleted."""
