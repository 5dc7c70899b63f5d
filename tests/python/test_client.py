"""The Python client of examples/, generated from the .proto, against a real cluster."""

import csv
import subprocess
import sys
from pathlib import Path

from local_cluster import LocalCluster

ROOT = Path(__file__).resolve().parents[2]
CAMPAIGN = """
runs = 5
budget = { evaluations = 500 }
problems = [{ file = "items.csv", capacity = 50 }, { suite = "max-ones", sizes = [40] }]
algorithms = [{ name = "ebpso" }, { name = "ga" }]
"""


def test_it_submits_with_a_file_and_gets_the_local_results(volery_bin, tmp_path):
    outputs = [f"--python_out={tmp_path}", f"--grpc_python_out={tmp_path}"]
    protoc = [sys.executable, "-m", "grpc_tools.protoc", "-Iproto", *outputs]
    subprocess.run([*protoc, "volery/v1/coordinator.proto"], cwd=ROOT, check=True)

    with LocalCluster(volery_bin, workers=1, token="a-token") as cluster:
        (cluster.folder / "campaign.toml").write_text(CAMPAIGN)
        (cluster.folder / "items.csv").write_text("profit,weight\n60,10\n100,20\n120,30\n")

        def client(*files, **variables):
            address = cluster.url.removeprefix("http://")
            script = ROOT / "examples/python/submit.py"
            direct = {"PYTHONPATH": str(tmp_path), "no_grpc_proxy": "127.0.0.1"}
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
