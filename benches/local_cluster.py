"""Redis, a coordinator and workers on loopback, for benchmarks and tests."""

import json
import os
import re
import socket
import subprocess
import tempfile
import time
import urllib.request
from collections.abc import Callable, Mapping, Sequence
from pathlib import Path
from typing import Any, Self

Process = subprocess.Popen[bytes]


def wait_until(what: str, condition: Callable[[], object], seconds: float = 300) -> None:
    deadline = time.monotonic() + seconds
    while not condition():
        if time.monotonic() > deadline:
            raise TimeoutError(f"gave up waiting until {what}")
        time.sleep(0.02)


class LocalCluster:
    """Use it in a `with` block, which stops every process and removes the folder."""

    def __init__(
        self, volery: Path, workers: int = 0, token: str = "", flags: Sequence[str] = ()
    ) -> None:
        """`flags` are the coordinator's."""
        self.volery = volery.resolve()
        self._folder = tempfile.TemporaryDirectory()
        self.folder = Path(self._folder.name)
        self.token = token
        self.processes: list[Process] = []
        self.environment = {
            **{name: value for name, value in os.environ.items() if not name.startswith("VOLERY_")},
            "XDG_CONFIG_HOME": str(self.folder),
            "VOLERY_TOKEN": token,
        }
        try:
            self._start_servers(flags)
            self.add_workers(workers)
        except BaseException:
            self.close()
            raise

    def _start_servers(self, flags: Sequence[str]) -> None:
        with socket.create_server(("127.0.0.1", 0)) as probe:
            self.redis_port = probe.getsockname()[1]
        self.redis_url = self.environment["VOLERY_REDIS"] = f"redis://127.0.0.1:{self.redis_port}"
        options = ["--bind", "127.0.0.1", "--port", str(self.redis_port), "--save", ""]
        self.redis = self.start(["redis-server", *options])
        self.wait_for_log(self.redis, "Ready to accept")
        options = ["--listen", "127.0.0.1:0", "--state", "state", *flags]
        self.coordinator = self.start([self.volery, "coordinator", *options])
        self.url = self.wait_for_log(self.coordinator, r"listening on (\S+)\n")[1]
        self.environment["VOLERY_COORDINATOR"] = self.url

    def start(self, command: Sequence[str | Path], **variables: str) -> Process:
        with self._log(len(self.processes)).open("wb") as log:
            environment = self.environment | variables
            process = subprocess.Popen(
                command, cwd=self.folder, env=environment, stdout=log, stderr=log
            )
        self.processes.append(process)
        return process

    def _log(self, index: int) -> Path:
        return self.folder / f"{index}.log"

    def wait_for_log(self, process: Process, pattern: str) -> re.Match[str]:
        log = self._log(self.processes.index(process))
        wait_until(
            pattern, lambda: process.poll() is not None or re.search(pattern, log.read_text())
        )
        if match := re.search(pattern, log.read_text()):
            return match
        raise RuntimeError(f"{process.args!r} ended:\n{log.read_text()}")

    def add_workers(self, count: int, threads: int = 1, **variables: str) -> list[Process]:
        expected = self.metrics()["workers"] + count
        command: list[str | Path] = [self.volery, "worker", "--threads", str(threads)]
        workers = [self.start(command, **variables) for _ in range(count)]
        wait_until("the workers are there", lambda: self.metrics()["workers"] >= expected)
        return workers

    def call(self, *arguments: str, status: int = 0) -> str:
        """Runs a `volery` command against this cluster, and returns its standard output."""
        done = subprocess.run(
            [self.volery, *arguments],
            cwd=self.folder,
            env=self.environment,
            capture_output=True,
            encoding="utf-8",
        )
        if done.returncode != status:
            raise RuntimeError(f"volery {arguments[0]} gave {done.returncode}:\n{done.stderr}")
        return done.stdout

    def submit(self, campaign: str, *flags: str) -> str:
        """Writes `campaign.toml`, submits it, and returns the id."""
        (self.folder / "campaign.toml").write_text(campaign, encoding="utf-8")
        return self.call("submit", "campaign.toml", "--detach", *flags).strip()

    def status(self, campaign: str) -> Any:
        return json.loads(self.call("status", campaign, "--json"))

    def metrics(self) -> Mapping[str, float]:
        """The coordinator's metrics, without their prefix."""
        headers = {"Authorization": f"Bearer {self.token}"}
        request = urllib.request.Request(f"{self.url}/metrics", headers=headers)
        with urllib.request.build_opener(urllib.request.ProxyHandler({})).open(request) as page:
            pairs = re.findall(r"^volery_(\S+) (\S+)$", page.read().decode(), re.MULTILINE)
        return {name: float(value) for name, value in pairs}

    def close(self) -> None:
        for process in self.processes:
            process.kill()
        for process in self.processes:
            process.wait()
        self._folder.cleanup()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()
