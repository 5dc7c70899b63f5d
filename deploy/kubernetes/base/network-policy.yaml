apiVersion: networking.k8s.io/v1
kind: NetworkPolicy
metadata:
  name: only-redis-and-dns
spec:
  podSelector: {}
  policyTypes: [Ingress, Egress]
  egress:
    - to:
        - podSelector:
            matchLabels: { app.kubernetes.io/name: redis }
      ports:
        - { port: 6379 }
    - ports:
        - { port: 53, protocol: UDP }
        - { port: 53, protocol: TCP }
---
apiVersion: networking.k8s.io/v1
kind: NetworkPolicy
metadata:
  name: redis
spec:
  podSelector:
    matchLabels: { app.kubernetes.io/name: redis }
  ingress:
    - from:
        - podSelector:
            matchExpressions:
              - { key: app.kubernetes.io/name, operator: In, values: [coordinator, worker] }
      ports:
        - { port: 6379 }
---
# Give this label to the namespaces of your ingress, your Prometheus and your clients.
apiVersion: networking.k8s.io/v1
kind: NetworkPolicy
metadata:
  name: clients
spec:
  podSelector: {}
  ingress:
    - from:
        - namespaceSelector:
            matchLabels: { volery-client: "true" }
      ports:
        - { port: 7420 }
        - { port: 7421 }
