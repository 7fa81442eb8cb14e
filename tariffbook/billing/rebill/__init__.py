"""Past bills worked out again, account by account."""

from tariffbook.billing.rebill.accounts import rebill_accounts

__all__ = ["rebill_accounts"]
