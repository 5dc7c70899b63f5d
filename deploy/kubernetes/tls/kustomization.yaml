# A component, to add to `base` or `keda`. It expects the kubernetes.io/tls secret `volery-tls`.
apiVersion: kustomize.config.k8s.io/v1alpha1
kind: Component
patches:
  - path: coordinator.yaml
