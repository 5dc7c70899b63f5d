"""Submits a campaign over gRPC, follows it, and prints its runs as CSV.

Generate the stubs beside this file, from the project's root, and run it:

    pip install grpcio-tools
    python -m grpc_tools.protoc -I proto --python_out examples/python \
        --grpc_python_out examples/python volery/v1/coordinator.proto
    python examples/python/submit.py 127.0.0.1:7420 campaign.toml [FILE...]

Name each file as the campaign does. The token, if any, comes from VOLERY_TOKEN.
"""

import csv
import os
import sys
import time
from collections.abc import Iterator
from pathlib import Path

import grpc
from volery.v1 import coordinator_pb2 as api
from volery.v1.coordinator_pb2_grpc import CoordinatorStub

COLUMNS = ["instance", "algorithm", "run", "seed", "best", "feasible", "evaluations", "failure"]
TOKEN = [("authorization", f"Bearer {os.environ.get('VOLERY_TOKEN', '')}".strip())]


def upload(campaign: str, files: dict[str, bytes]) -> Iterator[api.SubmitRequest]:
    size = sum(map(len, files.values()))
    yield api.SubmitRequest(header=api.SubmitHeader(campaign_toml=campaign, upload_bytes=size))
    for name, data in files.items():
        for start in range(0, len(data), 1 << 20):
            chunk = api.FileChunk(name=name, data=data[start : start + (1 << 20)])
            yield api.SubmitRequest(file=chunk)


def follow(coordinator: CoordinatorStub, campaign_id: str) -> Iterator[api.RunResult]:
    """Every result once, even if the coordinator restarts."""
    request = api.ResultsRequest(id=campaign_id, follow=True)
    while True:
        try:
            for response in coordinator.Results(request, metadata=TOKEN):
                yield from response.results
                request.cursor = response.cursor
            return
        except grpc.RpcError as error:
            if error.code() != grpc.StatusCode.UNAVAILABLE:
                raise
            time.sleep(1)


def main(address: str, campaign: str, *names: str) -> None:
    text = Path(campaign).read_text(encoding="utf-8-sig")
    files = {name: (Path(campaign).parent / name).read_bytes() for name in names}
    coordinator = CoordinatorStub(grpc.insecure_channel(address))
    table = csv.writer(sys.stdout)
    try:
        submitted = coordinator.Submit(upload(text, files), metadata=TOKEN).campaign
        table.writerow(COLUMNS)
        for result in follow(coordinator, submitted.id):
            table.writerow(getattr(result, column) for column in COLUMNS)
    except grpc.RpcError as error:
        sys.exit(f"{address}: {error.details()}")


if __name__ == "__main__":
    main(*sys.argv[1:])
