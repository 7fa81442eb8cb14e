"""The prices on a sheet.

`layout` finds each amount and the words that bear on it. `currency`, `counting` and `kinds` read each alone;
`timing`, `roles`, `blocks` and `choices` then read them together.
"""

from collections.abc import Sequence
from dataclasses import replace

from tariffbook.extract.prices.blocks import assign_blocks
from tariffbook.extract.prices.choices import assign_named_choices, assign_other_choices
from tariffbook.extract.prices.currency import find_money
from tariffbook.extract.prices.draft import Draft
from tariffbook.extract.prices.kinds import draft_prices
from tariffbook.extract.prices.labels import make_component
from tariffbook.extract.prices.layout.mentions import find_mentions
from tariffbook.extract.prices.layout.skim import skim
from tariffbook.extract.prices.lone import widen_lone_prices
from tariffbook.extract.prices.roles import assign_roles, mark_doubles, mark_restatements
from tariffbook.extract.prices.setting import Setting
from tariffbook.extract.prices.timing import assign_dates, assign_times
from tariffbook.model.page import Medium, Page
from tariffbook.model.sheet import Sheet

_CARRIED_LINES = 90


def read_prices(sheet: Sheet, previous: Sheet | None = None, pages: Sequence[Page] = ()) -> Sheet:
    """The sheet with its components, and with every other amount of money under `unread`.

    `previous` is the sheet that this one continues: its headings and tables may run on.
    """
    lines = skim(sheet.sections, sheet.title or "")
    if not lines:
        return replace(sheet, components=(), unread=())
    earlier = previous.lines[-_CARRIED_LINES:] if previous and previous.components else []
    sections = (*(previous.sections if previous and earlier else ()), *sheet.sections)
    stressed = {id(section.lines[0]) for section in sections if section.heading and section.lines}
    setting = Setting(sheet, previous)
    mentions = find_mentions(
        [*earlier, *lines], stressed, setting.title.text, sheet.medium is Medium.CONVERTED
    )
    found = list(find_money(mentions))
    readings = list(zip(found, draft_prices(found, setting), strict=True))
    _relate([draft for _, draft in readings if draft], setting)
    own = set(map(id, lines))
    readings = [(money, draft) for money, draft in readings if id(money.mention.line) in own]
    unread = [money.mention for money, draft in readings if not draft and money.is_money]
    return replace(
        sheet,
        components=tuple(make_component(draft, setting) for _, draft in readings if draft),
        unread=tuple(mention.line.source(mention.amount.start, mention.amount.end) for mention in unread),
    )


def _relate(drafts: list[Draft], setting: Setting) -> None:
    assign_times(drafts)
    assign_dates(drafts)
    assign_named_choices(drafts)
    widen_lone_prices(drafts)
    assign_roles(drafts, setting)
    assign_blocks(drafts)
    assign_other_choices(drafts, setting)
    mark_restatements(drafts)
    mark_doubles(drafts)
