"""Glyphs and drawn lines become lines of text, whether a PDF stated them or OCR found them."""
