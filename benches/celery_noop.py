"""The Celery application that `cluster.py throughput` compares with."""

from celery import Celery  # type: ignore[import-not-found, import-untyped, unused-ignore]

app = Celery("celery_noop")
# The fastest settings that we found. Celery stores no result, while Volery stores each on disk.
app.conf.update(task_ignore_result=True, worker_prefetch_multiplier=64)


def nothing() -> None:
    pass


noop = app.task(name="noop")(nothing)
