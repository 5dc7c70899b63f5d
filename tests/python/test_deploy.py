"""The files of deploy/ and the workflow, against their formats' strict schemas."""

import copy
import re
import subprocess
import sys
from pathlib import Path

import kubernetes_validate
import pytest
import yaml
from cloudcoil.models.keda import v1alpha1 as keda
from conftest import ROOT, tool

KUBERNETES = "1.33"


def manifests(overlay):
    command = [tool("kubectl"), "kustomize", ROOT / "deploy/kubernetes" / overlay]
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


@pytest.mark.parametrize(("overlay", "count"), [("base", 9), ("keda", 12)])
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
    (container,) = pods("base")[role]["containers"]
    known = set(re.findall(r"--[\w-]+|VOLERY_\w+", volery(role, "--help").stdout))
    flags = {word for word in container["args"] if word.startswith("--")}
    assert flags | {variable["name"] for variable in container["env"]} <= known


@pytest.mark.parametrize(
    ("schema", "file"),
    [("compose-spec", "deploy/compose.yaml"), ("github-workflows", ".github/workflows/ci.yml")],
)
def test_the_other_files_fit_their_schemas(schema, file):
    checker = Path(sys.executable).with_name("check-jsonschema")
    subprocess.run([checker, "--builtin-schema", f"vendor.{schema}", ROOT / file], check=True)
