"""A small HTTP client for the daemon's API."""

import http.client
import json
import time
import urllib.parse
import uuid
from dataclasses import dataclass

ENDED = ("succeeded", "failed", "cancelled")


@dataclass
class Reply:
    status: int
    headers: http.client.HTTPMessage
    body: bytes

    def json(self):
        return json.loads(self.body)

    def expect(self, status):
        assert self.status == status, f"{self.status}: {self.body[:2000]}"
        return self


def encode(body):
    if isinstance(body, (dict, list)):
        body = json.dumps(body)
    return body.encode() if isinstance(body, str) else body


def multipart(**parts):
    """The body and content type of a form with one file per part."""
    boundary = uuid.uuid4().hex
    head = '--{0}\r\nContent-Disposition: form-data; name="{1}"; filename="{1}"\r\n\r\n'
    body = b"".join(head.format(boundary, name).encode() + encode(part) + b"\r\n" for name, part in parts.items())
    return body + f"--{boundary}--\r\n".encode(), f"multipart/form-data; boundary={boundary}"


class Api:
    def __init__(self, url=None, token=None):
        self.url = url
        self.token = token

    @property
    def address(self):
        parts = urllib.parse.urlsplit(self.url)
        return parts.hostname, parts.port

    def connect(self):
        return http.client.HTTPConnection(*self.address, timeout=300)

    def request(self, method, path, body=None, headers=None):
        credentials = {"Authorization": f"Bearer {self.token}"} if self.token else {}
        connection = self.connect()
        try:
            connection.request(method, path, encode(body), {**credentials, **(headers or {})})
            response = connection.getresponse()
            return Reply(response.status, response.headers, response.read())
        finally:
            connection.close()

    def get(self, path, headers=None, **query):
        return self.request("GET", f"{path}?{urllib.parse.urlencode(query)}" if query else path, headers=headers)

    def post(self, path, body=None, data=None, headers=None):
        """With `data`, the bytes of a file, the body goes as the `job` part of a form."""
        if data is not None:
            body, content_type = multipart(job=body, data=data)
            headers = {"Content-Type": content_type, **(headers or {})}
        return self.request("POST", path, body, headers)

    def delete(self, path):
        return self.request("DELETE", path)

    def submit(self, job, data=None):
        return self.post("/v1/jobs", job, data).expect(201).json()["id"]

    def status(self, job_id, **query):
        return self.get(f"/v1/jobs/{job_id}", **query).expect(200).json()

    def wait(self, job_id, seconds=600):
        """The job's document, once it has ended."""
        deadline = time.monotonic() + seconds
        while (document := self.status(job_id, wait=10))["state"] not in ENDED:
            assert time.monotonic() < deadline, document
        return document

    def result(self, job_id, **query):
        return self.get(f"/v1/jobs/{job_id}/result", **query).expect(200).json()

    def run(self, job, data=None):
        """The result of a job that must succeed."""
        document = self.wait(self.submit(job, data))
        assert document["state"] == "succeeded", document
        return self.result(document["id"])

    def field(self, job_id, **query):
        return self.get(f"/v1/jobs/{job_id}/field", **query).expect(200)
