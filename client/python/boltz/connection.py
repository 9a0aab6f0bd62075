"""Requests to a daemon that may be restarting, busy or silent. The rules are those of the program boltz."""

from __future__ import annotations

import contextlib
import functools
import http.client
import ipaddress
import json
import logging
import shutil
import socket
import ssl
import time
import urllib.error
import urllib.parse
import urllib.request
from pathlib import Path
from typing import IO, Any, Callable, Mapping, TypeVar

from .errors import BoltzError, Refused, Unavailable

Answer = TypeVar("Answer")
log = logging.getLogger("boltz")

AWAY_STATUSES = (502, 503, 504)
QUEUE_FULL = 429
LONGEST_PAUSE = 2.0
UPLOAD_PIECE_BYTES = 1 << 16

# Seconds of silence before a request is given up. Asking for /healthz takes up to half as long again.
SHORTEST_SILENCE, LONGEST_SILENCE = 4.0, 30.0


def is_loopback(host: str) -> bool:
    """It asks no name server, since a network that has a proxy often has none that answers."""
    name = host.rstrip(".").partition("%")[0].lower()
    with contextlib.suppress(OSError):
        for line in Path("/etc/hosts").read_text(errors="replace").lower().splitlines():
            words = line.partition("#")[0].split()
            if name in words[1:]:
                name = words[0]
                break
    with contextlib.suppress(OSError):
        name = socket.inet_ntoa(socket.inet_aton(name))  # forms such as 127.1
    try:
        address = ipaddress.ip_address(name)
    except ValueError:
        return name.rpartition(".")[2] == "localhost"
    address = getattr(address, "ipv4_mapped", None) or address
    return address.is_loopback or address.is_unspecified


@functools.lru_cache
def tls_context(certificate: str | None) -> ssl.SSLContext:
    return ssl.create_default_context(cafile=certificate)


class Uploading(http.client.HTTPConnection):
    """Sends in pieces, so that the timeout is one of silence and not of the whole upload. If the daemon stops
    listening, as it does to a body over its limit, goes on to read why."""

    def send(self, data: Any) -> None:
        with contextlib.suppress(BrokenPipeError, ConnectionResetError, ssl.SSLEOFError):
            for start in range(0, len(data), UPLOAD_PIECE_BYTES):
                super().send(data[start:start + UPLOAD_PIECE_BYTES])


class UploadingSecurely(Uploading, http.client.HTTPSConnection):
    pass


class Handler(urllib.request.HTTPHandler):
    def __init__(self, certificate: str | None) -> None:
        super().__init__()
        self.certificate = certificate

    def http_open(self, request: urllib.request.Request) -> http.client.HTTPResponse:
        kind: Any = Uploading
        if request.type == "https":
            kind = functools.partial(UploadingSecurely, context=tls_context(self.certificate))
        return self.do_open(kind, request)

    https_open = http_open
    https_request = urllib.request.HTTPHandler.http_request


def read_whole(response: http.client.HTTPResponse) -> bytes:
    with response:
        return response.read()


def reader_into(file: IO[bytes]) -> Callable[[http.client.HTTPResponse], None]:
    def read(response: http.client.HTTPResponse) -> None:
        file.seek(0)
        file.truncate()
        with response:
            shutil.copyfileobj(response, file)
        if response.length:  # reading in pieces does not notice this by itself
            raise http.client.IncompleteRead(b"", response.length)
        file.flush()
    return read


def is_network_error(error: Exception) -> bool:
    """As against a failure to write a download to disk."""
    return isinstance(error, (http.client.HTTPException, urllib.error.URLError, ConnectionError, socket.timeout,
                              TimeoutError, ssl.SSLError))


class Connection:
    def __init__(self, url: str, token: str | None, certificate: str | None, patience: float) -> None:
        parts = urllib.parse.urlsplit(url.strip() if "://" in url else f"http://{url.strip()}")
        if parts.scheme not in ("http", "https") or not parts.hostname:
            raise ValueError(f"{url!r} is not an http or https URL")
        # An address copied from the dashboard may name a job after '#'.
        self.url = urllib.parse.urlunsplit((parts.scheme, parts.netloc, parts.path.rstrip("/"), "", ""))
        self.headers = {"Authorization": f"Bearer {token.strip()}"} if token else {}
        self.certificate, self.patience = certificate, patience
        self.silence = min(max(2 * patience, SHORTEST_SILENCE), LONGEST_SILENCE) if patience else LONGEST_SILENCE
        # A site's proxy cannot reach this machine's loopback, and has no need to see the token.
        self.is_local = is_loopback(parts.hostname)
        self.contacted = False  # until it has answered once, its absence more likely means a wrong address

    def open(self, request: urllib.request.Request, timeout: float) -> http.client.HTTPResponse:
        """Takes any status, and follows no redirection, which would carry the token elsewhere."""
        opener = urllib.request.OpenerDirector()
        opener.add_handler(urllib.request.ProxyHandler({} if self.is_local else None))
        opener.add_handler(Handler(self.certificate))
        response: http.client.HTTPResponse = opener.open(request, timeout=timeout)
        self.contacted = True
        return response

    def shows_life(self) -> bool:
        try:
            with self.open(urllib.request.Request(f"{self.url}/healthz"), self.silence / 2):
                return True
        except (OSError, http.client.HTTPException):
            return False

    def request(self, method: str, path: str, read: Callable[[http.client.HTTPResponse], Answer],
                query: Mapping[str, str] | None = None, body: bytes | None = None,
                headers: Mapping[str, str] | None = None, delay: float = 0, takes_long: bool = False,
                patient: bool = True) -> Answer:
        """What `read` makes of a successful answer, which it closes. It is called again if the answer breaks off.

        `delay` is how long the request asks the daemon to wait. With `takes_long` it may compute for minutes.
        """
        url = f"{self.url}{path}{'?' if query else ''}{urllib.parse.urlencode(query or {})}"
        timeout, pause, away_since = self.silence + delay, 0.05, None
        while True:
            try:
                request = urllib.request.Request(url, body, {**self.headers, **(headers or {})}, method=method)
                response = self.open(request, timeout)
                if response.status < 300:
                    return read(response)
                refused = Refused.from_problem(problem_in(read_whole(response)), response.status)
                if refused.status not in (*AWAY_STATUSES, QUEUE_FULL):
                    raise refused
                cause, is_full = str(refused), refused.status == QUEUE_FULL
            except (OSError, http.client.HTTPException) as error:
                if not is_network_error(error):
                    raise
                reason = getattr(error, "reason", None) or error
                if takes_long and isinstance(reason, (socket.timeout, TimeoutError)) and self.shows_life():
                    timeout *= 8
                    continue
                cause, is_full = str(reason) or type(reason).__name__, False
            away_since = None if is_full else self.bear_absence(away_since, cause, self.patience if patient else 0)
            time.sleep(pause)
            pause = min(2 * pause, LONGEST_PAUSE)

    def bear_absence(self, since: float | None, cause: str, patience: float) -> float:
        """Returns when the absence began, or raises Unavailable if it has lasted too long."""
        if not self.contacted:
            raise Unavailable(f"no answer from {self.url}: {cause}. Start boltzd, or give its address as url or in "
                              "BOLTZ_URL. With neither, boltz.solve needs no daemon.") from None
        now = time.monotonic()
        if now - (since or now) >= patience:
            raise Unavailable(f"{self.url} is away: {cause}") from None
        if since is None:
            log.warning("The daemon is away: %s. Trying again for %g s.", cause, patience)
        return since or now

    def stream(self, path: str, query: Mapping[str, str], heartbeat: float) -> http.client.HTTPResponse:
        """An answer that is still coming, with something at least every `heartbeat` seconds."""
        return self.request("GET", path, lambda response: response, query, delay=heartbeat)

    def json(self, method: str, path: str, **options: Any) -> Any:
        try:
            return json.loads(self.request(method, path, read_whole, **options))
        except (json.JSONDecodeError, UnicodeDecodeError):
            raise BoltzError(f"{self.url} did not answer in JSON. Is it boltzd?") from None


def problem_in(body: bytes) -> dict[str, Any]:
    """A proxy's page of HTML is none."""
    with contextlib.suppress(ValueError):
        if isinstance(problem := json.loads(body), dict):
            return problem
    return {}
