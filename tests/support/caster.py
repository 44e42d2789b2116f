"""A mock NTRIP caster on loopback."""

import socket
import threading
from base64 import b64encode
from contextlib import contextmanager, suppress

USER, PASSWORD = "ann", "s3cr/et@x"
REPLIES = {
    1: (b"ICY 200 OK\r\n", b"ERROR - Bad Password\r\n", b"SOURCETABLE 200 OK\r\n\r\nENDSOURCETABLE\r\n"),
    2: (
        b"HTTP/1.1 200 OK\r\nContent-Type: gnss/data\r\nTransfer-Encoding: chunked\r\n\r\n",
        b"HTTP/1.1 401 Unauthorized\r\n\r\n",
        b"HTTP/1.1 404 Not Found\r\n\r\n",
    ),
}


@contextmanager
def caster(streams, version=2, tls=None):
    """Gives its port. Each client that is let in at /EPH gets the next stream, and is then cut off."""
    streams, login = iter(streams), b"Authorization: Basic " + b64encode(f"{USER}:{PASSWORD}".encode())

    def answer(connection):
        with connection.makefile("rb") as lines:
            request = b"".join(iter(lambda: lines.readline().strip(), b""))
        accepted, refused, unknown = REPLIES[version]
        if version == 1 and b"HTTP/1.1" in request:
            return b"HTTP/1.0 400 Bad Request\r\n\r\n"
        if not request.startswith(b"GET /EPH "):
            return unknown
        return accepted + next(streams, b"") if login in request else refused

    def serve():
        while not stop.is_set():
            with suppress(OSError):
                connection = server.accept()[0]
                with tls.wrap_socket(connection, server_side=True) if tls else connection as connection:
                    connection.sendall(answer(connection))

    with socket.create_server(("127.0.0.1", 0)) as server:
        server.settimeout(0.005)  # how soon it notices `stop`; the connections themselves wait
        stop, thread = threading.Event(), threading.Thread(target=serve)
        thread.start()
        try:
            yield server.getsockname()[1]
        finally:
            stop.set()
            thread.join()
