"""The cluster's benchmarks, for Linux: scripts/bench cluster NAME, where --help has the names"""

import argparse
import os
import re
import signal
import socket
import sys
import time
from collections.abc import Callable
from functools import partial
from pathlib import Path

from common import ROOT, VOLERY, read_table
from local_cluster import LocalCluster, Process, wait_until

MIB = 1 << 20
SIZES = [100, 200, 500, 1000, 2000, 5000]


def campaign(runs: int, budget: str, problems: str, algorithm: str) -> str:
    return (
        f'name = "benchmark"\nseed = 1\nruns = {runs}\nbudget = {{ {budget} }}\n'
        f"[[problems]]\n{problems}\n[[algorithms]]\n{algorithm}\n"
    )


def trivial(runs: int, algorithm: str = 'name = "bpso"\npopulation = 2') -> str:
    return campaign(runs, "evaluations = 2", 'suite = "max-ones"\nsizes = [8]', algorithm)


def pisinger(runs: int, iterations: int) -> str:
    names = [f"knapPI_{kind}_{size}_1000_1" for kind in (1, 2, 3) for size in SIZES]
    problems = f'suite = "pisinger"\ninstances = {names}'
    text = campaign(runs, f"iterations = {iterations}", problems, 'name = "ebpso"')
    return 'published = "ebpso-table5"\n' + text


def timed(work: Callable[[], object]) -> float:
    start = time.perf_counter()
    work()
    return time.perf_counter() - start


def redis(cluster: LocalCluster, command: str) -> str:
    with socket.create_connection(("127.0.0.1", cluster.redis_port)) as connection:
        connection.sendall(f"{command}\r\nQUIT\r\n".encode())
        return connection.makefile().read().strip().removesuffix("+OK").strip()


def peak_mib(process: Process) -> float:
    status = Path(f"/proc/{process.pid}/status").read_text()
    return int(re.findall(r"VmHWM:\s+(\d+)", status)[0]) / 1024


def cpu_seconds(*processes: Process) -> float:
    rows = (Path(f"/proc/{process.pid}/stat").read_text().split() for process in processes)
    return sum(int(row[13]) + int(row[14]) for row in rows) / os.sysconf("SC_CLK_TCK")


def rows_of(folder: Path) -> list[str]:
    return [row.rsplit(",", 1)[0] for row in (folder / "runs.csv").read_text().splitlines()]


def celery_rates(cluster: LocalCluster, tasks: int) -> tuple[float, float]:
    """Tasks a second from the first one sent, and from a queue that was filled beforehand."""
    from celery_noop import app, noop

    app.conf.broker_url = cluster.redis_url
    command = [sys.executable, "-m", "celery", "-A", "celery_noop", "-b", cluster.redis_url]
    command += ["worker", "-c", "2", "--without-gossip", "--without-mingle", "--without-heartbeat"]

    def send() -> None:
        with app.producer_or_acquire() as producer:
            for _ in range(tasks):
                noop.apply_async(producer=producer)

    def queued() -> int:
        return int(redis(cluster, "LLEN celery")[1:])

    def drain() -> None:
        wait_until("Celery is done", lambda: redis(cluster, "EXISTS celery unacked") == ":0")

    send()
    worker = cluster.start(command, PYTHONPATH=str(ROOT / "benches"), C_FORCE_ROOT="1")
    try:
        wait_until("Celery has started", lambda: queued() < 0.9 * tasks)
        prefilled = queued() / timed(drain)
        return tasks / (timed(send) + timed(drain)), prefilled
    finally:
        worker.terminate()
        worker.wait()


def throughput(volery: Path) -> None:
    """Trivial runs beside Celery's no-op tasks, on one Redis, with two worker processes each."""
    runs = 1_000_000
    with LocalCluster(volery) as cluster:
        sent, prefilled = celery_rates(cluster, 10_000)
        print(f"Celery: {sent:,.0f} tasks a second; {prefilled:,.0f} from a full queue")
        cluster.add_workers(2)
        ways: dict[str, Callable[[], object]] = {
            "until every result is on the coordinator's disk": lambda: cluster.call(
                "watch", cluster.submit(trivial(runs), "--fresh")
            ),
            "until the client has its folder and report": lambda: cluster.call(
                "submit", "campaign.toml", "--fresh", "--out", "results"
            ),
        }
        for way, work in ways.items():
            rate = runs / timed(work)
            ratios = f"{rate / sent:.0f} and {rate / prefilled:.0f} times Celery"
            print(f"Volery, {way}: {rate:,.0f} runs a second, {ratios}")


def overhead(volery: Path, runs: int) -> None:
    """A real campaign locally, and on a cluster with a one-thread worker for each core."""
    cores = len(os.sched_getaffinity(0))
    walls = {"run": 0.0, "submit": 0.0}
    with LocalCluster(volery, workers=cores) as cluster:
        (cluster.folder / "campaign.toml").write_text(pisinger(runs, 5000))
        # In this order, a drift in the machine's speed falls on both alike.
        for turn, command in enumerate(["run", "submit", "submit", "run"]):
            out = cluster.folder / f"{turn}"
            flags = ["--out", str(out), *(["--fresh"] if command == "submit" else [])]
            wall = timed(partial(cluster.call, command, "campaign.toml", *flags))
            inside = sum(float(row["seconds"]) for row in read_table(out / "runs.csv"))
            print(f"{command}: {wall:.1f} s, {100 * inside / cores / wall:.1f}% of it within runs")
            walls[command] += wall
            if rows_of(out) != rows_of(cluster.folder / "0"):
                sys.exit("the results differ")
        published = read_table(cluster.folder / "1/tables/published.csv")
    worst = min(float(row["lead_percent"]) for row in published)
    print(f"Worst lead over EBPSO's Table 5, on {len(published)} instances: {worst:+.3f}%")
    print(f"{cores} cores: the cluster takes {walls['submit'] / walls['run']:.3f} times as long")


def million(volery: Path) -> None:
    """Peak memory over a million runs with real solutions and traces, and a client following."""
    problems = 'suite = "pisinger"\ninstances = ["knapPI_1_100_1000_1", "knapPI_1_1000_1000_1"]'
    text = campaign(500_000, "iterations = 5", problems, 'name = "bpso"\npopulation = 10')
    with LocalCluster(volery, workers=2) as cluster:
        (cluster.folder / "campaign.toml").write_text(text)
        seconds = timed(lambda: cluster.call("submit", "campaign.toml", "--out", "results"))
        used = int(re.findall(r"used_memory_peak:(\d+)", redis(cluster, "INFO memory"))[0])
        journal = sum(path.stat().st_size for path in cluster.folder.glob("state/**/journal"))
        print(f"{cluster.metrics()['runs_done_total']:,.0f} runs in {seconds:.0f} s")
        print(f"Journal: {journal / MIB:.0f} MiB")
        print(f"Redis: {peak_mib(cluster.redis):.0f} MiB resident, {used / MIB:.1f} MiB of data")
        print(f"Coordinator: {peak_mib(cluster.coordinator):.0f} MiB resident")


def peak_of_command(cluster: LocalCluster, *arguments: str) -> float:
    """Runs a command to its end, and returns its peak resident memory in MiB."""
    process = cluster.start([cluster.volery, *arguments])
    _, status, usage = os.wait4(process.pid, 0)
    process.returncode = status
    if status != 0:
        sys.exit(f"volery {arguments[0]} failed")
    return usage.ru_maxrss / 1024


def wide(volery: Path) -> None:
    """Peak memory over 22,000 short runs on a million bits, while the coordinator falls behind."""
    problems = 'suite = "max-ones"\nsizes = [1000000]'
    text = campaign(22_000, "evaluations = 2", problems, 'name = "random-search"')
    with LocalCluster(volery) as cluster:
        (cluster.folder / "campaign.toml").write_text(text)
        peaks = {"run": peak_of_command(cluster, "run", "campaign.toml", "--out", "local")}
        fleet = cluster.add_workers(2, threads=32)
        name = cluster.submit(text)
        wait_until("it is under way", lambda: cluster.metrics()["runs_done_total"] > 2000)
        cluster.coordinator.send_signal(signal.SIGSTOP)
        time.sleep(4)
        cluster.coordinator.send_signal(signal.SIGCONT)
        peaks["client"] = peak_of_command(cluster, "results", name, "--follow", "--out", "cluster")
        peaks["worker"] = max(map(peak_mib, fleet))
        peaks |= {"Redis": peak_mib(cluster.redis), "coordinator": peak_mib(cluster.coordinator)}
        if rows_of(cluster.folder / "cluster") != rows_of(cluster.folder / "local"):
            sys.exit("the results differ")
        journal = (cluster.folder / "local/store/journal").stat().st_size
    print(f"Journal: {journal / MIB:,.0f} MiB")
    print(", ".join(f"{part} {mib:.0f} MiB" for part, mib in peaks.items()))


def takeover(volery: Path) -> None:
    """The time from a coordinator's end until its standby records results, five times each."""
    for fault in (signal.SIGTERM, signal.SIGKILL, signal.SIGSTOP):
        seconds = [take_over_after(volery, fault) for _ in range(5)]
        print(f"{fault.name}: {min(seconds):.1f} to {max(seconds):.1f} s")


def take_over_after(volery: Path, fault: signal.Signals) -> float:
    with LocalCluster(volery, workers=1) as cluster:
        options = ["--listen", "127.0.0.1:0", "--state", "state", "--standby"]
        standby = cluster.start([cluster.volery, "coordinator", *options])
        url = cluster.wait_for_log(standby, r"listening on (\S+)\n")[1]
        cluster.submit(pisinger(1000, 100))
        wait_until("it is under way", lambda: cluster.metrics()["runs_done_total"] > 500)
        cluster.url = url
        cluster.coordinator.send_signal(fault)
        return timed(
            lambda: wait_until("it records", lambda: cluster.metrics().get("runs_done_total"))
        )


def workers(volery: Path) -> None:
    """200 worker processes whose runs sleep for 0.1 s: one task each, the shortest that we make."""
    print(
        "threads  connections  wanted/s  tasks/s  lost  CPU us a task: coordinator  Redis  workers"
    )
    for threads in (1, 2, 4, 8):
        with LocalCluster(volery.parent / "examples" / "saboteur") as cluster:
            fleet = cluster.add_workers(200, threads, SABOTAGE="nap")
            cluster.submit(trivial(1_000_000, 'name = "saboteur"'))
            time.sleep(3)
            roles = [[cluster.coordinator], [cluster.redis], fleet]
            spent = [cpu_seconds(*role) for role in roles]
            start, before = time.perf_counter(), cluster.metrics()
            time.sleep(10)
            after, seconds = cluster.metrics(), time.perf_counter() - start
            tasks = after["tasks_reported_total"] - before["tasks_reported_total"]
            pairs = zip(roles, spent, strict=True)
            each = [1e6 * (cpu_seconds(*role) - earlier) / tasks for role, earlier in pairs]
            clients = re.findall(r"connected_clients:(\d+)", redis(cluster, "INFO clients"))[0]
            print(
                f"{200 * threads:7}  {clients:>11}  {2000 * threads:8}  {tasks / seconds:7.0f}  "
                f"{after['tasks_lost_total']:4.0f}  {each[0]:26.0f}  {each[1]:5.0f}  {each[2]:7.0f}"
            )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    plain = {each.__name__: each for each in (throughput, million, wide, takeover, workers)}
    parser.add_argument("benchmark", choices=["overhead", *plain])
    parser.add_argument("--volery", type=Path, default=VOLERY)
    parser.add_argument("--runs", type=int, default=35, help="of `overhead`, on each instance")
    options = parser.parse_args()
    if options.benchmark == "overhead":
        overhead(options.volery, options.runs)
    else:
        plain[options.benchmark](options.volery)


if __name__ == "__main__":
    main()
