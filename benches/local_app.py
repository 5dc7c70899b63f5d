"""`volery air serve` on loopback, for benchmarks and tests."""

import http.client
import json
import os
import ssl
import subprocess
from collections.abc import Mapping
from pathlib import Path
from typing import Any, NamedTuple, Self
from urllib.parse import quote, urlsplit

from local_cluster import wait_until


class Reply(NamedTuple):
    status: int
    headers: http.client.HTTPMessage
    body: bytes


class LocalApp:
    """Keeps all that it writes in `folder`. Use it in a `with` block, which stops it."""

    def __init__(self, volery: Path, folder: Path, *flags: object, data: Path | None = None):
        folder.mkdir(parents=True, exist_ok=True)
        self.projects, self.log = folder / "projects", folder / "server.log"
        self._command = [volery, "air", "serve", "--projects", self.projects, *flags]
        self._environment = {
            **{name: value for name, value in os.environ.items() if not name.startswith("VOLERY_")},
            **dict.fromkeys(["XDG_CONFIG_HOME", "XDG_DATA_HOME", "XDG_CACHE_HOME"], str(folder)),
            **({"VOLERY_DATA": str(data)} if data else {}),
        }
        self.address = "127.0.0.1:0"
        self.tls: ssl.SSLContext | None = None
        self.start()

    def start(self) -> None:
        """After a stop, it takes the address that it had."""
        command = [*map(str, self._command), "--listen", self.address]
        with self.log.open("ab") as log:
            self.process = subprocess.Popen(
                command, env=self._environment, stdout=subprocess.PIPE, stderr=log, text=True
            )
        assert self.process.stdout
        with self.process.stdout as output:
            self.url = output.readline().strip().removesuffix("/")
        if not self.url:
            self.process.wait()
            raise RuntimeError(self.log.read_text())
        self.address = urlsplit(self.url).netloc

    def kill(self) -> None:
        self.process.kill()
        self.process.wait()

    def connect(self) -> http.client.HTTPConnection:
        if self.tls:
            return http.client.HTTPSConnection(self.address, timeout=300, context=self.tls)
        return http.client.HTTPConnection(self.address, timeout=300)

    def send(
        self, method: str, path: str, body: object = None, headers: Mapping[str, str] = {}
    ) -> Reply:
        """A body other than bytes goes as JSON."""
        if body is not None and not isinstance(body, bytes):
            body = json.dumps(body).encode()
            headers = {"Content-Type": "application/json", **headers}
        connection = self.connect()
        try:
            connection.request(method, path, body, dict(headers))
            response = connection.getresponse()
            return Reply(response.status, response.headers, response.read())
        finally:
            connection.close()

    def call(self, method: str, path: str, body: object = None) -> Any:
        reply = self.send(method, f"/api{path}", body)
        if reply.status != 200:
            raise RuntimeError(f"{method} {path} gave {reply.status}: {reply.body.decode()}")
        return json.loads(reply.body)

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.kill()


class Project:
    """A project through the routes that its pages use, always at its latest revision."""

    def __init__(self, app: LocalApp, key: str) -> None:
        self.app, self.path, self.folder = app, f"/projects/{key}", app.projects / key

    @classmethod
    def create(cls, app: LocalApp, **how: str) -> Self:
        """`how` is its `name`, or the `example` to make."""
        return cls(app, app.call("POST", "/projects", how)["id"])

    def get(self, part: str = "") -> Any:
        return self.app.call("GET", self.path + part)

    def address(self, part: str, query: str = "") -> str:
        return f"{self.path}{part}?revision={self.get()['revision']}{query}"

    def upload(self, name: str, content: bytes) -> None:
        self.app.call("PUT", self.address("/file", f"&name={quote(name)}"), content)

    def edit(self, **changes: object) -> None:
        settings = self.get()["scenario"]["settings"] | changes
        self.app.call("PATCH", self.address(""), {"settings": settings})

    def find(self, **request: object) -> int:
        answer = self.app.call("POST", self.address("/plans"), request)
        if answer["problems"]:
            raise RuntimeError(answer["problems"])
        return int(answer["number"])

    def finished(self, number: int) -> Any:
        def has_ended() -> bool:
            return any(it["number"] == number and it["state"] != "searching" for it in plans())

        def plans() -> Any:
            return self.get("/plans")

        wait_until("the search has ended", has_ended)
        return self.get(f"/plans/{number}")

    def download(self, number: int, name: str) -> bytes:
        reply = self.app.send("GET", f"/api{self.path}/plans/{number}/files/{name}")
        if reply.status != 200:
            raise RuntimeError(reply.body.decode())
        return reply.body
