"""`workers`, Ctrl-C and the interpreter's lock."""

import os
import signal
import threading
import traceback
from pathlib import Path

import numpy as np
import pytest
import volery
from local_cluster import wait_until
from probes import essence, linear, run_script, script

OPTIONS = {"bits": 30, "algorithm": "ga", "evaluations": 450, "seed": 3}


@pytest.mark.parametrize("batch", [False, True])
def test_workers_share_the_calls_and_change_nothing(tmp_path, batch):
    def function(x):
        print("noise among the replies", end="")
        with (tmp_path / str(os.getpid())).open("a") as file:
            file.write("." * len(np.atleast_2d(x)))
        return linear(x)

    def rule(x):
        return x.sum(axis=-1) - 12

    result = volery.maximize(function, constraints=rule, workers=2, batch=batch, **OPTIONS)
    assert essence(result) == essence(volery.maximize(linear, constraints=rule, **OPTIONS))
    calls = {int(it.name): len(it.read_text()) for it in tmp_path.iterdir()}
    assert len(calls) == 2 and os.getpid() not in calls and sum(calls.values()) == 450
    assert not any(Path(f"/proc/{pid}").exists() for pid in calls)


def test_a_workers_exception_keeps_its_class_and_traceback():
    class Odd(Exception):
        def __init__(self, first, second):
            super().__init__(f"{first} and {second}")

    def fragile(x):
        raise Odd("this", "that")

    with pytest.raises(Odd, match="this and that") as caught:
        volery.maximize(fragile, workers=2, **OPTIONS)
    assert "in fragile" in "".join(traceback.format_exception(caught.value))


def test_a_workers_crash_and_a_function_that_cannot_travel_are_clear_errors():
    with pytest.raises(RuntimeError, match=r"worker process ended.*exit status 7"):
        volery.maximize(lambda x: os._exit(7), workers=2, **OPTIONS)
    lock = threading.Lock()
    with pytest.raises(TypeError, match="copied to other processes.*lock"):
        volery.maximize(lambda x: lock.locked(), workers=2, **OPTIONS)


def test_a_script_needs_no_main_guard(tmp_path):
    text = """
        import volery
        print("once")
        offset = 5
        print(volery.maximize(lambda x: x.sum() + offset, 4, "ga", evaluations=200, workers=2).best)
    """
    assert run_script(tmp_path, text) == ("once\n9.0\n", "")


PRELUDE = """
import os, pathlib, time
import numpy as np
import volery

def ready(*_):
    pathlib.Path("ready").write_text(str(os.getpid()))

calls = []
def stalls(x):
    calls.append(1)
    if len(calls) > 150:
        ready()
        time.sleep(3600)
    return x.sum()

# Too large for a proof, which would end the run.
graph = volery.max_cut(np.triu(np.random.default_rng(1).random((300, 300)) < 0.1))
FOR_EVER = {"evaluations": 10**12}
"""
ENDLESS = {
    "a function that stalls": "volery.maximize(stalls, 30, **FOR_EVER)",
    "a function in C": "volery.maximize(len, 30, callback=ready, **FOR_EVER)",
    "a cache that always hits": "volery.maximize(sum, 2, cache=True, callback=ready, **FOR_EVER)",
    "workers": "volery.maximize(stalls, 30, 'ga', workers=2, **FOR_EVER)",
    "a first batch": "volery.maximize(stalls, 9, 'ga', workers=2, population=999, **FOR_EVER)",
    "a native run": "volery.maximize(graph, algorithm='ga', callback=ready, **FOR_EVER)",
    "a family's own method": "volery.maximize(graph, callback=ready, **FOR_EVER)",
}


@pytest.mark.parametrize("call", ENDLESS.values(), ids=ENDLESS)
def test_ctrl_c_keeps_the_best_so_far(tmp_path, call):
    score = next((it for it in ("len", "graph") if f"({it}," in call), "sum")
    text = f"""{PRELUDE}
result = {call}
print(result.stopped, result.best == {score}(result.bits) == max(it for _, it in result.trace))
"""
    with script(tmp_path, text) as process:
        wait_until("it runs", (tmp_path / "ready").exists)
        os.killpg(process.pid, signal.SIGINT)
        out, errors = process.communicate(timeout=120)
    assert out == "interrupt True\n" and process.returncode == 0, errors
    assert "this is the best so far" in errors and "Traceback" not in errors


def test_a_proof_ends_a_run_before_its_budget():
    result = volery.maximize(volery.qubo(np.eye(9), "max"), evaluations=10**12)
    assert (result.stopped, result.best) == ("done", 9) and result.evaluations < 10**6


def test_workers_end_with_a_killed_parent(tmp_path):
    with script(tmp_path, f"{PRELUDE}\n{ENDLESS['workers']}") as process:
        wait_until("it runs", (tmp_path / "ready").exists)
        process.kill()
        # They hold its standard error open for as long as they live.
        process.communicate(timeout=120)


NATIVE = {
    "solve": "volery.solve(graph, seconds=3600).best",
    "a run": "volery.maximize(graph, algorithm='ebpso', **FOR_EVER).best",
    "compare": "volery.compare([graph], ['ga'], out='out', **FOR_EVER)",
    # Its first move would take many minutes.
    "a long move": "volery.maximize(len, 100, 'bgsa', population=10**5, **FOR_EVER).best",
    "compare, in a long move": "volery.compare(rows, [crowd], runs=2, out='out', **FOR_EVER)",
}


@pytest.mark.parametrize("call", NATIVE.values(), ids=NATIVE)
def test_other_threads_run_during_native_work(tmp_path, call):
    """Only a second thread can end the call, and only once that has used up some time."""
    text = f"""{PRELUDE}
import signal, threading
rows = volery.Problem(lambda x: x.sum(axis=1), 100, "max", batch=True)
crowd = {{"name": "bgsa", "population": 10**5}}
def interrupt():
    start = time.process_time()
    while time.process_time() < start + 1:
        time.sleep(0.01)
    os.kill(os.getpid(), signal.SIGINT)
threading.Thread(target=interrupt).start()
try:
    print({call} > 0)
except KeyboardInterrupt:
    print("passed on")
"""
    assert run_script(tmp_path, text)[0] == ("passed on\n" if "compare" in call else "True\n")


def test_runs_on_several_threads_keep_apart():
    results = {}

    def work(seed):
        results[seed] = essence(volery.maximize(linear, **OPTIONS | {"seed": seed}))

    threads = [threading.Thread(target=work, args=(seed,)) for seed in range(4)]
    for step in (threading.Thread.start, threading.Thread.join):
        [*map(step, threads)]
    together = dict(results)
    [*map(work, range(4))]
    assert together == results
