apiVersion: v1
kind: Namespace
metadata:
  name: volery
  labels:
    pod-security.kubernetes.io/enforce: restricted
