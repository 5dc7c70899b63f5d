"""The Python client of examples/, generated from the .proto, against a real cluster."""

import csv
import subprocess
import sys
from pathlib import Path

import pytest
from local_cluster import LocalCluster

ROOT = Path(__file__).resolve().parents[2]
CAMPAIGN = """
runs = 5
budget = { evaluations = 500 }
problems = [{ file = "items.csv", capacity = 50 }, { suite = "max-ones", sizes = [40] }]
algorithms = [{ name = "ebpso" }, { name = "ga" }]
"""
CANCELLER = """
import sys, threading
import grpc
from volery.v1 import coordinator_pb2 as api, coordinator_pb2_grpc as service

stub = service.CoordinatorStub(grpc.insecure_channel(sys.argv[1]))
for _ in range(5):
    sent, cancelled = threading.Event(), threading.Event()
    def upload(sent=sent, cancelled=cancelled):
        yield api.SubmitRequest(header=api.SubmitHeader(campaign_toml=sys.argv[2]))
        half = b"profit,weight\\n60,10\\n100,20\\n"
        yield api.SubmitRequest(file=api.FileChunk(name="items.csv", data=half))
        sent.set()
        cancelled.wait()
    call = stub.Submit.future(upload())
    sent.wait()
    stub.GetCluster(api.GetClusterRequest())
    call.cancel()
    cancelled.set()
# Sent whole, the same upload makes a campaign, and none of those has made it already.
assert stub.Submit(upload()).created
"""


@pytest.fixture
def direct(tmp_path):
    """Generates the stubs, and gives the variables that a client needs."""
    outputs = [f"--python_out={tmp_path}", f"--grpc_python_out={tmp_path}"]
    protoc = [sys.executable, "-m", "grpc_tools.protoc", "-Iproto", *outputs]
    subprocess.run([*protoc, "volery/v1/coordinator.proto"], cwd=ROOT, check=True)
    return {"PYTHONPATH": str(tmp_path), "no_grpc_proxy": "127.0.0.1"}


def test_a_submission_that_is_cancelled_half_way_makes_no_campaign(volery_bin, direct):
    with LocalCluster(volery_bin) as cluster:
        command = [sys.executable, "-c", CANCELLER, cluster.url.removeprefix("http://"), CAMPAIGN]
        subprocess.run(command, env=cluster.environment | direct, check=True, timeout=300)


def test_it_submits_with_a_file_and_gets_the_local_results(volery_bin, direct):
    with LocalCluster(volery_bin, workers=1, token="a-token") as cluster:
        (cluster.folder / "campaign.toml").write_text(CAMPAIGN)
        (cluster.folder / "items.csv").write_text("profit,weight\n60,10\n100,20\n120,30\n")

        def client(*files, **variables):
            address = cluster.url.removeprefix("http://")
            script = ROOT / "examples/python/submit.py"
            return subprocess.run(
                [sys.executable, script, address, "campaign.toml", *files],
                cwd=cluster.folder,
                env=cluster.environment | direct | variables,
                capture_output=True,
                text=True,
                timeout=300,
            )

        assert "token is wrong" in client("items.csv", VOLERY_TOKEN="another").stderr
        assert "items.csv" in client().stderr
        remote = client("items.csv")
        assert remote.returncode == 0, remote.stderr
        cluster.call("run", "campaign.toml", "--out", "local")
        local = (cluster.folder / "local/runs.csv").read_text()

    def runs(text):
        rows = csv.DictReader(text.splitlines())
        return sorted((r["instance"], r["algorithm"], r["seed"], float(r["best"])) for r in rows)

    assert len(runs(local)) == 20
    assert runs(remote.stdout) == runs(local)


FRONT_READER = """
import sys
import grpc
from volery.v1 import coordinator_pb2 as api, coordinator_pb2_grpc as service

stub = service.CoordinatorStub(grpc.insecure_channel(sys.argv[1]))
header = api.SubmitRequest(header=api.SubmitHeader(campaign_toml=sys.argv[2]))
table = b"a,b,weight\\n10,1,5\\n1,10,5\\n6,2,5\\n"
file = api.SubmitRequest(file=api.FileChunk(name="items.csv", data=table))
campaign = stub.Submit(iter([header, file])).campaign
for bits in (True, False):
    for page in stub.Results(api.ResultsRequest(id=campaign.id, follow=True, include_bits=bits)):
        for run in page.results:
            print(run.best, [(it.name, it.minimised, it.reference) for it in run.objectives])
            print([(*it.values, it.bits) for it in run.front])
"""


def test_a_front_and_its_objectives_come_in_added_fields(volery_bin, direct):
    campaign = """
        runs = 1
        budget.evaluations = 300
        algorithms = [{ name = "nsga2" }]
        [[problems]]
        file = "items.csv"
        capacity = 5
        profits = ["a", "b"]
        directions = ["max", "min"]
        reference_point = [-1, 20]
    """
    with LocalCluster(volery_bin, workers=1) as cluster:
        command = [
            sys.executable,
            "-c",
            FRONT_READER,
            cluster.url.removeprefix("http://"),
            campaign,
        ]
        lines = subprocess.check_output(
            command, env=cluster.environment | direct, text=True, timeout=300
        ).splitlines()
    head = "210.0 [('a', False, -1.0), ('b', True, 20.0)]"
    fronts = ["[(10.0, 1.0, '100'), (0.0, 0.0, '000')]", "[(10.0, 1.0, ''), (0.0, 0.0, '')]"]
    assert lines == [head, fronts[0], head, fronts[1]]
