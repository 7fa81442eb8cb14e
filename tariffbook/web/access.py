"""Who may use the app: the names that it answers to, and its token."""

import hmac
import ipaddress
import re
import secrets
import socket
from collections.abc import Iterable
from dataclasses import dataclass

from tariffbook.model.errors import WrongCall

MEGABYTE = 1_000_000
UPLOAD_MEGABYTES = 200

_HOST_HEADER = re.compile(r"(?:\[([0-9a-f:.]+)\]|([a-z0-9._-]+))(?::\d{1,5})?")
_TOKEN = re.compile(r"[!-~]{16,}")


@dataclass(frozen=True, slots=True)
class Access:
    """The default answers on loopback alone."""

    token: str | None = None
    names: frozenset[str] = frozenset()
    """Host names besides loopback's."""
    upload_bytes: int = UPLOAD_MEGABYTES * MEGABYTE

    @classmethod
    def listening_on(
        cls,
        host: str,
        *,
        token: str | None = None,
        names: Iterable[str] = (),
        megabytes: int = UPLOAD_MEGABYTES,
    ) -> "Access":
        """An app that other machines can reach, directly or through a proxy, always gets a token."""
        if token is not None and not _TOKEN.fullmatch(token):
            raise WrongCall("A token needs at least 16 ASCII characters and no spaces. Give a longer one.")
        known = {name.lower() for name in names}
        if not is_loopback(host):
            known |= {host.lower(), socket.gethostname().lower()}
        token = token or (secrets.token_urlsafe(24) if known else None)
        return cls(token, frozenset(known), megabytes * MEGABYTE)

    def answers_to(self, header: str) -> bool:
        """A hostile site can point a name of its own at this machine, so only known names pass."""
        found = _HOST_HEADER.fullmatch(header.lower())
        if not found:
            return False
        host = found[1] or found[2]
        return is_loopback(host) or bool(self.token and (host in self.names or _address(host)))

    def admits(self, token: str) -> bool:
        return self.token is not None and hmac.compare_digest(token.encode(), self.token.encode())

    @property
    def cookie(self) -> tuple[str, str]:
        """Its name differs by token, since servers on one machine share their cookies."""
        digest = hmac.new((self.token or "").encode(), b"tariffbook session", "sha256").hexdigest()
        return f"tariffbook-{digest[:8]}", digest[8:]


def _address(host: str) -> ipaddress.IPv4Address | ipaddress.IPv6Address | None:
    try:
        return ipaddress.ip_address(host)
    except ValueError:
        return None


def is_loopback(host: str) -> bool:
    address = _address(host)
    return address.is_loopback if address else host.lower() == "localhost"
