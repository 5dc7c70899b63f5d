"""What is installed, and what it is built from. `scripts/test-install-python` does the builds."""

import subprocess
import sys

from probes import ROOT, run_script


def test_stubs_beside_a_script_are_not_hidden_by_the_package(tmp_path):
    outputs = [f"--python_out={tmp_path}", f"--grpc_python_out={tmp_path}"]
    protoc = [sys.executable, "-m", "grpc_tools.protoc", "-Iproto", *outputs]
    subprocess.run([*protoc, "volery/v1/coordinator.proto"], cwd=ROOT, check=True)
    text = """
        from volery.v1.coordinator_pb2_grpc import CoordinatorStub
        import volery
        print(CoordinatorStub.__name__, volery.maximize(sum, 3, evaluations=99, seed=1).best)
    """
    assert run_script(tmp_path, text)[0] == "CoordinatorStub 3.0\n"


def test_the_stubs_match_the_installed_package(tmp_path):
    untyped = "[mypy]\n[mypy-sklearn.*,joblib.*]\nignore_missing_imports = True\n"
    (tmp_path / "mypy.ini").write_text(untyped)
    # What scikit-learn's untyped bases add at run time, and the name of a caught exception.
    unseen = ["FeatureSelector", "FeatureSelector.set_fit_request", "error"]
    (tmp_path / "unseen.txt").write_text("".join(f"volery.sklearn.{it}\n" for it in unseen))
    options = ["--mypy-config-file", "mypy.ini", "--allowlist", "unseen.txt"]
    command = [sys.executable, "-m", "mypy.stubtest", *options, "volery"]
    done = subprocess.run(command, cwd=tmp_path, capture_output=True, encoding="utf-8")
    assert done.returncode == 0, done.stdout


def test_cargo_accepts_the_source_distribution(tmp_path):
    subprocess.run(
        [sys.executable, "-m", "maturin", "sdist", "--out", tmp_path], cwd=ROOT, check=True
    )
    subprocess.run(["tar", "-xzf", *tmp_path.glob("*.tar.gz")], cwd=tmp_path, check=True)
    [manifest] = tmp_path.glob("*/python/Cargo.toml")
    command = ["cargo", "metadata", "--locked", "--format-version=1", "--manifest-path", manifest]
    subprocess.run(command, check=True, stdout=subprocess.DEVNULL)
