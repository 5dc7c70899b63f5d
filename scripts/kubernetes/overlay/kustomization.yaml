# The manifests with KEDA and TLS, local images, and workers that fit on two cores.
apiVersion: kustomize.config.k8s.io/v1beta1
kind: Kustomization
resources:
  - ../../../deploy/kubernetes/keda
components:
  - ../../../deploy/kubernetes/tls
images:
  - { name: volery, newName: volery-test, newTag: local }
  - { name: redis, newName: volery-stand-in-debian, newTag: local }
patches:
  - target: { kind: Deployment, name: worker }
    # The limit leaves time for the control plane, and keeps the campaign as long on many cores.
    patch: |
      - { op: test, path: /spec/template/spec/containers/0/args/1, value: --threads }
      - { op: replace, path: /spec/template/spec/containers/0/args/2, value: "1" }
      - { op: replace, path: /spec/template/spec/containers/0/resources/requests/cpu, value: 100m }
      - { op: add, path: /spec/template/spec/containers/0/resources/limits/cpu, value: 300m }
