# It expects the secret `volery`, with the keys `token` and `redis-password`: see docs/deployment.md.
apiVersion: kustomize.config.k8s.io/v1beta1
kind: Kustomization
namespace: volery
resources:
  - namespace.yaml
  - redis.yaml
  - coordinator.yaml
  - worker.yaml
  - network-policy.yaml
images:
  # Name the registry that you push deploy/Dockerfile's image to.
  - name: volery
    newName: volery
    newTag: 0.1.0
