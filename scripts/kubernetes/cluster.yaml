# What the manifests expect of a cluster: a volume to claim, and KEDA's namespace and type.
apiVersion: v1
kind: PersistentVolume
metadata:
  name: state
spec:
  capacity: { storage: 20Gi }
  accessModes: [ReadWriteOnce]
  # It belongs to root, as a new disk does.
  local: { path: /var/lib/volume }
  nodeAffinity:
    required:
      nodeSelectorTerms:
        - matchExpressions:
            - { key: kubernetes.io/hostname, operator: In, values: [node] }
---
apiVersion: v1
kind: Namespace
metadata:
  name: keda
---
# KEDA does not run here. This only lets the API server store a ScaledObject.
apiVersion: apiextensions.k8s.io/v1
kind: CustomResourceDefinition
metadata:
  name: scaledobjects.keda.sh
spec:
  group: keda.sh
  scope: Namespaced
  names: { kind: ScaledObject, plural: scaledobjects }
  versions:
    - name: v1alpha1
      served: true
      storage: true
      schema:
        openAPIV3Schema: { type: object, x-kubernetes-preserve-unknown-fields: true }
