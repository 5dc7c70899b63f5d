apiVersion: apps/v1
kind: StatefulSet
metadata:
  name: coordinator
spec:
  # One coordinator owns a state folder.
  replicas: 1
  serviceName: coordinator
  selector:
    matchLabels: { app.kubernetes.io/name: coordinator }
  template:
    metadata:
      labels: { app.kubernetes.io/name: coordinator }
    spec:
      automountServiceAccountToken: false
      enableServiceLinks: false
      securityContext:
        runAsNonRoot: true
        runAsUser: 65532
        runAsGroup: 65532
        fsGroup: 65532
        seccompProfile: { type: RuntimeDefault }
      terminationGracePeriodSeconds: 30
      containers:
        - name: coordinator
          image: volery
          args:
            - coordinator
            - --listen=0.0.0.0:7420
            # Plain HTTP even with TLS on, for the probes, Prometheus and KEDA.
            - --probe-listen=0.0.0.0:7421
            # A subfolder, since a new volume holds lost+found.
            - --state=/var/lib/volery/state
          env:
            - { name: VOLERY_REDIS, value: "redis://redis:6379" }
            - { name: VOLERY_REDIS_PASSWORD_FILE, value: /etc/volery/redis-password }
            - { name: VOLERY_TOKEN_FILE, value: /etc/volery/token }
            - { name: VOLERY_LOG_FORMAT, value: json }
          ports:
            - { name: api, containerPort: 7420 }
            - { name: metrics, containerPort: 7421 }
          # Reading a large state folder takes a while.
          startupProbe:
            httpGet: { path: /healthz, port: metrics }
            periodSeconds: 5
            failureThreshold: 120
          livenessProbe:
            httpGet: { path: /healthz, port: metrics }
            timeoutSeconds: 5
          readinessProbe:
            httpGet: { path: /readyz, port: metrics }
            timeoutSeconds: 5
          resources:
            requests: { cpu: 500m, memory: 512Mi }
            limits: { memory: 8Gi }
          securityContext:
            allowPrivilegeEscalation: false
            readOnlyRootFilesystem: true
            capabilities: { drop: [ALL] }
          volumeMounts:
            - { name: state, mountPath: /var/lib/volery }
            - { name: secrets, mountPath: /etc/volery, readOnly: true }
      volumes:
        - name: secrets
          secret: { secretName: volery }
  volumeClaimTemplates:
    - metadata:
        name: state
      spec:
        accessModes: [ReadWriteOnce]
        resources:
          requests: { storage: 20Gi }
---
apiVersion: v1
kind: Service
metadata:
  name: coordinator
spec:
  # While Redis or the disk is in trouble, clients must still reach it to learn why, or to delete.
  publishNotReadyAddresses: true
  selector: { app.kubernetes.io/name: coordinator }
  ports:
    - { name: api, port: 7420, targetPort: api }
---
# This port needs no token. It has its own Service, so that publishing the other leaves it private.
apiVersion: v1
kind: Service
metadata:
  name: coordinator-metrics
spec:
  publishNotReadyAddresses: true
  selector: { app.kubernetes.io/name: coordinator }
  ports:
    - { name: metrics, port: 7421, targetPort: metrics }
