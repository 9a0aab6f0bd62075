"""A server between a client and the real daemon, which misbehaves as a test tells it to."""

import contextlib
import http.server
import threading


class Relay(http.server.ThreadingHTTPServer):
    """Runs inside a `with` block. `mischief(handler, reply)` returns true if it has dealt with a request itself."""

    def __init__(self, daemon, mischief=lambda handler, reply: False):
        super().__init__(("127.0.0.1", 0), Handler)
        self.daemon, self.mischief = daemon, mischief
        self.url = f"http://127.0.0.1:{self.server_port}"
        self.paths = []
        self.closing = threading.Event()

    def __enter__(self):
        threading.Thread(target=self.serve_forever, args=(0.01,)).start()
        return self

    def __exit__(self, *failure):
        self.closing.set()
        self.shutdown()
        self.server_close()


class Handler(http.server.BaseHTTPRequestHandler):
    def answer(self, status, body, sent=None):
        """With `sent`, breaks off after that many bytes."""
        with contextlib.suppress(ConnectionError):
            self.send_response(status)
            self.send_header("Content-Length", str(len(body)))
            self.end_headers()
            self.wfile.write(body[:sent])
        return True

    def do_GET(self):
        self.server.paths.append(self.path)
        body = self.rfile.read(int(self.headers.get("Content-Length", 0)))
        headers = {name: self.headers[name] for name in ("Content-Type", "Idempotency-Key") if name in self.headers}
        reply = self.server.daemon.request(self.command, self.path, body or None, headers)
        if not self.server.mischief(self, reply):
            self.answer(reply.status, reply.body)

    do_POST = do_HEAD = do_GET

    def log_message(self, *message):
        pass


def failing_once(part_of_path, failure):
    """A mischief for the first request with such a path: "busy", or an answer that is "cut" in half."""
    pending = [failure]

    def mischief(handler, reply):
        if part_of_path not in handler.path or not pending:
            return False
        if pending.pop() == "busy":
            return handler.answer(503, b'{"detail": "short of memory"}')
        return handler.answer(reply.status, reply.body, len(reply.body) // 2)
    return mischief
