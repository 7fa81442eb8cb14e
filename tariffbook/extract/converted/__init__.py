"""Sheets from the text that PDF converters write, which has lost most headers and most change marks."""

from tariffbook.extract.converted.drafts import Outline, outline
from tariffbook.extract.converted.keys import with_keys
from tariffbook.extract.converted.sheets import Finish, SheetMaker
from tariffbook.extract.converted.twins import sort_copies

__all__ = ["Finish", "Outline", "SheetMaker", "outline", "sort_copies", "with_keys"]
