import time

import psutil


def until(condition):
    """The deadline is only there to end a test that has failed."""
    deadline = time.monotonic() + 60
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.02)


def waiting_reader(sabotage):
    """The worker that is part-way through the file that waits, and the process that started it."""
    until((sabotage / "waiting").exists)
    return [psutil.Process(int(pid)) for pid in (sabotage / "waiting").read_text().split()]


def has_ended(process):
    try:
        return process.status() == psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return True


def numbers(book):
    """The sheets on file, each of which must have its price."""
    sheets = [revision.sheet for revision in book.sheets()]
    assert all([price.amount for price in sheet.components] == [int(sheet.number)] for sheet in sheets)
    return [int(sheet.number) for sheet in sheets]
