apiVersion: keda.sh/v1alpha1
kind: ScaledObject
metadata:
  name: worker
spec:
  scaleTargetRef:
    name: worker
  minReplicaCount: 0
  maxReplicaCount: 50
  triggers:
    # Queued plus running tasks. Redis holds only a window of them, so the coordinator is asked.
    - type: metrics-api
      metadata:
        url: http://coordinator-metrics.volery.svc:7421/backlog
        valueLocation: tasks
        # One for each of a worker's threads.
        targetValue: "4"
---
apiVersion: networking.k8s.io/v1
kind: NetworkPolicy
metadata:
  name: keda
spec:
  podSelector:
    matchLabels: { app.kubernetes.io/name: coordinator }
  ingress:
    - from:
        - namespaceSelector:
            matchLabels: { kubernetes.io/metadata.name: keda }
      ports:
        - { port: 7421 }
