"""A slow link to a Unix socket."""

import contextlib
import socket
import threading
import time


class Throttle:
    """Listens on a free loopback port, and carries each connection at `bytes_per_second` each way."""

    def __init__(self, socket_path, bytes_per_second):
        self.socket_path = socket_path
        self.bytes_per_second = bytes_per_second
        self.listener = socket.create_server(("127.0.0.1", 0))
        self.port = self.listener.getsockname()[1]

    def _carry(self, source, target):
        with contextlib.suppress(OSError):
            while piece := source.recv(1 << 16):
                time.sleep(len(piece) / self.bytes_per_second)
                target.sendall(piece)
        with contextlib.suppress(OSError):
            target.shutdown(socket.SHUT_RDWR)

    def _serve(self, near):
        with near, socket.socket(socket.AF_UNIX) as far:
            near.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
            far.connect(self.socket_path)
            answers = threading.Thread(target=self._carry, args=(far, near), daemon=True)
            answers.start()
            self._carry(near, far)
            answers.join()

    def _accept(self):
        with contextlib.suppress(OSError):
            while True:
                threading.Thread(target=self._serve, args=(self.listener.accept()[0],), daemon=True).start()

    def __enter__(self):
        threading.Thread(target=self._accept, daemon=True).start()
        return self

    def __exit__(self, *failure):
        self.listener.shutdown(socket.SHUT_RDWR)
        self.listener.close()
