"""The errors that users meet. Each message is one line that names the cause and the remedy."""


class TariffbookError(Exception):
    """Base of every error that tariffbook raises on purpose."""

    exit_status = 3


class UnreadableFile(TariffbookError):
    """A file that can't be read, or is not what it was given as."""


class Unanswerable(TariffbookError):
    """A fair question that the documents on file can't answer."""


class StaleEdit(Unanswerable):
    """A correction to something that has changed since the reviewer looked at it."""


class StoreError(TariffbookError):
    """The store can't be opened or written."""


class WrongCall(TariffbookError):
    """Arguments that are malformed or contradict each other."""

    exit_status = 2
