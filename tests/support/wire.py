"""HTTP at the level of bytes, and event streams."""

import http.client
import json
import socket

from support.api import Reply


def head(method, path, *headers):
    return "\r\n".join([f"{method} {path} HTTP/1.1", "Host: localhost", *headers, "", ""]).encode()


def dial(api, first_bytes=b""):
    connection = socket.create_connection(api.address, timeout=60)
    connection.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
    connection.sendall(first_bytes)
    return connection


def read_reply(connection, method="GET"):
    with http.client.HTTPResponse(connection, method=method) as response:
        response.begin()
        return Reply(response.status, response.headers, response.read())


def exchange(api, message):
    with dial(api, message) as connection:
        return read_reply(connection)


def problem(reply, status):
    """The detail of a reply that must be a problem document."""
    document = reply.expect(status).json()
    assert reply.headers["Content-Type"] == "application/problem+json"
    assert document["status"] == status and document["title"]
    return document["detail"]


def events(api, job_id, headers=None):
    """Connects at once, and yields (name, id, data) as they arrive."""
    connection = api.connect()
    connection.request("GET", f"/v1/jobs/{job_id}/events", headers=headers or {})
    response = connection.getresponse()
    assert response.status == 200 and response.headers["Content-Type"] == "text/event-stream"

    def parse():
        fields = {}
        try:
            for line in response:
                name, _, value = line.decode().rstrip("\n").partition(": ")
                if name:
                    fields[name] = value
                elif fields:
                    yield fields["event"], fields.get("id"), json.loads(fields["data"])
                    fields = {}
        finally:
            connection.close()

    return parse()
