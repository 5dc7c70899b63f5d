"""The files of deploy/ and the workflow, against strict schemas and the programs they start."""

import contextlib
import copy
import os
import re
import socket
import subprocess
import sys
import time
from http.client import HTTPConnection
from pathlib import Path
from urllib.parse import urlsplit

import kubernetes_validate
import pytest
import yaml
from browser import program
from cloudcoil.models.keda import v1alpha1 as keda
from conftest import ROOT

KUBERNETES = "1.33"
# The overlay of scripts/test-kubernetes adds the component to `keda`.
KEDA_WITH_TLS = ROOT / "scripts/kubernetes/overlay"


def manifests(overlay):
    command = [program("kubectl"), "kustomize", ROOT / "deploy/kubernetes" / overlay]
    if overlay == KEDA_WITH_TLS:
        version = subprocess.check_output([command[0], "version", "--client", "--output=json"])
        if int(yaml.safe_load(version)["clientVersion"]["minor"].rstrip("+")) < 21:
            pytest.skip("Kustomize components need kubectl 1.21 or later")
    return list(yaml.safe_load_all(subprocess.check_output(command)))


def validate(manifest):
    if manifest["apiVersion"].startswith("keda.sh/"):
        # The models come from KEDA's own definitions. A key that they lack is lost on the way back.
        model = getattr(keda, manifest["kind"]).model_validate(manifest)
        assert model.model_dump(mode="json", by_alias=True, exclude_unset=True) == manifest
    else:
        kubernetes_validate.validate(manifest, KUBERNETES, strict=True)


def pods(overlay):
    workloads = (each for each in manifests(overlay) if each["apiVersion"] == "apps/v1")
    return {each["metadata"]["name"]: each["spec"]["template"]["spec"] for each in workloads}


@pytest.mark.parametrize(("overlay", "count"), [("base", 10), ("keda", 12), (KEDA_WITH_TLS, 12)])
def test_every_manifest_fits_its_schema_and_a_misspelt_key_would_not(overlay, count):
    built = manifests(overlay)
    assert len(built) == count
    for manifest in built:
        validate(manifest)
        misspelt = copy.deepcopy(manifest)
        misspelt.setdefault("spec", {})["replicaz"] = 1
        with pytest.raises((AssertionError, ValueError, kubernetes_validate.ValidationError)):
            validate(misspelt)


def test_every_pod_is_confined_probed_and_bounded():
    for pod in pods("keda").values():
        (container,) = pod["containers"]
        assert pod["securityContext"]["runAsNonRoot"]
        assert container["securityContext"]["readOnlyRootFilesystem"]
        assert {"livenessProbe", "readinessProbe"} <= container.keys()
        assert container["resources"]["limits"]["memory"]


@pytest.mark.parametrize("role", ["coordinator", "worker"])
def test_the_pods_use_only_flags_and_variables_that_the_program_has(volery, role):
    (container,) = pods(KEDA_WITH_TLS)[role]["containers"]
    known = set(re.findall(r"--[\w-]+|VOLERY_\w+", volery(role, "--help").stdout))
    flags = {word.split("=")[0] for word in container["args"] if word.startswith("--")}
    assert flags | {variable["name"] for variable in container["env"]} <= known


def test_with_tls_the_probes_and_the_scaler_reach_the_plain_port():
    built = {(each["kind"], each["metadata"]["name"]): each for each in manifests(KEDA_WITH_TLS)}
    (container,) = pods(KEDA_WITH_TLS)["coordinator"]["containers"]
    assert "VOLERY_TLS_CERT" in {variable["name"] for variable in container["env"]}
    (flag,) = (word for word in container["args"] if word.startswith("--probe-listen="))
    plain = int(flag.rpartition(":")[2])
    ports = {port["name"]: port["containerPort"] for port in container["ports"]}
    for probe in ["startupProbe", "livenessProbe", "readinessProbe"]:
        assert ports[container[probe]["httpGet"]["port"]] == plain

    (trigger,) = built["ScaledObject", "worker"]["spec"]["triggers"]
    url = urlsplit(trigger["metadata"]["url"])
    (port,) = built["Service", url.hostname.removesuffix(".volery.svc")]["spec"]["ports"]
    assert (url.scheme, url.port, ports[port["targetPort"]]) == ("http", port["port"], plain)
    (rule,) = built["NetworkPolicy", "keda"]["spec"]["ingress"]
    assert rule["ports"] == [{"port": plain}]


@pytest.mark.parametrize(
    ("schema", "file"),
    [
        ("compose-spec", "deploy/compose.yaml"),
        ("github-workflows", ".github/workflows/ci.yml"),
        ("citation-file-format", "CITATION.cff"),
    ],
)
def test_the_other_files_fit_their_schemas(schema, file):
    checker = Path(sys.executable).with_name("check-jsonschema")
    subprocess.run([checker, "--builtin-schema", f"vendor.{schema}", ROOT / file], check=True)


def redis_of_compose():
    """The command that starts Redis, its health check, and the variable with the password."""
    service = yaml.safe_load((ROOT / "deploy/compose.yaml").read_text())["services"]["redis"]
    commands = service["command"], service["healthcheck"]["test"][1:]
    # Compose would take a single $ for one of its own variables.
    assert not any("$" in word.replace("$$", "") for command in commands for word in command)
    (variable,) = service["environment"]
    return commands, variable


def redis_of_kubernetes():
    (container,) = pods("base")["redis"]["containers"]
    (variable,) = container["env"]
    return (container["command"], container["readinessProbe"]["exec"]["command"]), variable["name"]


def free_port():
    with socket.create_server(("127.0.0.1", 0)) as server:
        return server.getsockname()[1]


@contextlib.contextmanager
def running(command, **options):
    with subprocess.Popen(command, **options) as process:
        try:
            yield process
        finally:
            process.kill()


def wait_until(condition, process):
    deadline = time.monotonic() + 30
    while not condition():
        assert process.poll() is None and time.monotonic() < deadline
        time.sleep(0.02)


def is_ready(port):
    with contextlib.closing(HTTPConnection("127.0.0.1", port, timeout=10)) as connection:
        try:
            connection.request("GET", "/readyz")
            return connection.getresponse().status == 200
        except OSError:
            return False


def wrap_programs(folder, port):
    """Fills a folder for the PATH. Its programs log their arguments, and keep Redis on loopback."""
    arguments = dict.fromkeys(["sh", "od", "tr", "sed", "grep"], '"$@"')
    arguments["redis-server"] = f'"$@" --bind 127.0.0.1 --port {port}'
    arguments["redis-cli"] = f'-p {port} "$@"'
    for name, passed in arguments.items():
        (folder / name).write_text(
            f'''#!/bin/sh
            printf '%s\\n' "{name} $*" >>'{folder}/arguments'
            exec '{program(name)}' {passed}\n'''
        )
        (folder / name).chmod(0o755)


# The characters that Rust's `trim` removes: Python's, less four separators.
WHITE_SPACE = "".join(c for c in map(chr, range(0x3001)) if c.isspace() and not "\x1c" <= c < " ")
PASSWORDS = {
    "plain": "hunter2",
    "quotes": '"hunter2\' "',
    "backslashes": "hunter2\\x41\\n\\",
    "shell": "-n hunter2 $HOME $$ $(id) `id` %s * #",
    "non-ascii": "à hunter2 пароль 🐦 à",
    "from-a-file": "hunter2\r\n",
    "white-space": f"{WHITE_SPACE}hunter2 \t\u00a0 x\u200b{WHITE_SPACE}",
    "long": "hunter2" + "a" * 2000,
}


@pytest.mark.parametrize("password", PASSWORDS.values(), ids=PASSWORDS)
@pytest.mark.parametrize("deployment", [redis_of_compose, redis_of_kubernetes])
def test_redis_starts_with_any_password_and_admits_volery(
    volery_bin, tmp_path, deployment, password
):
    commands, variable = deployment()
    # Both compose and Kubernetes read $$ as $.
    start, check = ([word.replace("$$", "$") for word in command] for command in commands)
    port = free_port()
    wrap_programs(tmp_path, port)
    options = {"env": {"PATH": str(tmp_path), variable: password}, "cwd": tmp_path}

    def is_healthy():
        return subprocess.run(check, **options).returncode == 0

    assert not is_healthy()
    with running(start, **options) as redis:
        wait_until(is_healthy, redis)
        ping = [program("redis-cli"), "-p", str(port), "ping"]
        assert subprocess.check_output(ping).startswith(b"NOAUTH")

        api = free_port()
        command = [volery_bin, "coordinator", "--listen", f"127.0.0.1:{api}", "--state", "state"]
        command += ["--redis", f"redis://127.0.0.1:{port}"]
        env = os.environ | {"VOLERY_REDIS_PASSWORD": password}
        with running(command, env=env, cwd=tmp_path) as coordinator:
            wait_until(lambda: is_ready(api), coordinator)

    arguments = (tmp_path / "arguments").read_text()
    assert "redis-server -" in arguments
    assert "hunter2" not in arguments
    assert b"hunter2".hex() not in re.sub(r"\\x| ", "", arguments)
