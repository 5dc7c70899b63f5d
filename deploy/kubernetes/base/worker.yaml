# It has no `replicas`, so that applying it again undoes no scaling.
apiVersion: apps/v1
kind: Deployment
metadata:
  name: worker
spec:
  selector:
    matchLabels: { app.kubernetes.io/name: worker }
  template:
    metadata:
      labels: { app.kubernetes.io/name: worker }
    spec:
      automountServiceAccountToken: false
      enableServiceLinks: false
      securityContext:
        runAsNonRoot: true
        runAsUser: 65532
        runAsGroup: 65532
        fsGroup: 65532
        seccompProfile: { type: RuntimeDefault }
      # At SIGTERM a worker hands its tasks back at once.
      terminationGracePeriodSeconds: 15
      containers:
        - name: worker
          image: volery
          args: [worker, --threads, "4", --metrics-listen, "0.0.0.0:7421"]
          env:
            - { name: VOLERY_REDIS, value: "redis://redis:6379" }
            - { name: VOLERY_REDIS_PASSWORD_FILE, value: /etc/volery/redis-password }
            - { name: VOLERY_LOG_FORMAT, value: json }
          ports:
            - { name: metrics, containerPort: 7421 }
          livenessProbe:
            httpGet: { path: /healthz, port: metrics }
            timeoutSeconds: 5
          readinessProbe:
            httpGet: { path: /readyz, port: metrics }
            timeoutSeconds: 5
          resources:
            requests: { cpu: "4", memory: 512Mi }
            limits: { memory: 4Gi }
          securityContext:
            allowPrivilegeEscalation: false
            readOnlyRootFilesystem: true
            capabilities: { drop: [ALL] }
          volumeMounts:
            - { name: secrets, mountPath: /etc/volery, readOnly: true }
      volumes:
        - name: secrets
          secret:
            secretName: volery
            items:
              - { key: redis-password, path: redis-password }
