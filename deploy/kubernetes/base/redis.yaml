# Nothing is saved, since the coordinator rebuilds the queue from its state.
apiVersion: apps/v1
kind: Deployment
metadata:
  name: redis
spec:
  replicas: 1
  # Two at once would split the queue.
  strategy: { type: Recreate }
  selector:
    matchLabels: { app.kubernetes.io/name: redis }
  template:
    metadata:
      labels: { app.kubernetes.io/name: redis }
    spec:
      automountServiceAccountToken: false
      enableServiceLinks: false
      securityContext:
        runAsNonRoot: true
        runAsUser: 65532
        runAsGroup: 65532
        fsGroup: 65532
        seccompProfile: { type: RuntimeDefault }
      containers:
        - name: redis
          image: redis:8-trixie
          # The password comes through standard input, where `ps` does not show it. It loses the
          # Unicode white space around it, as in Volery, and each byte is written \xHH, so that
          # none is special.
          command:
            - sh
            - -c
            - |
              space='( (0[9a-d]|20|c2 (85|a0)|e1 9a 80|e2 80 (8[0-9a]|a[89f])|e2 81 9f|e3 80 80))+'
              escaped=$(printf %s "$REDISCLI_AUTH" | od -An -v -tx1 | tr -d '\n' |
                sed -E "s/^$space//; s/$space\$//"'; s/ /\\x/g')
              exec redis-server - <<END
              save ""
              maxmemory 1536mb
              maxmemory-policy noeviction
              requirepass "$escaped"
              END
          env:
            - name: REDISCLI_AUTH
              valueFrom:
                secretKeyRef: { name: volery, key: redis-password }
          ports:
            - { name: redis, containerPort: 6379 }
          livenessProbe:
            tcpSocket: { port: redis }
          readinessProbe:
            # redis-cli would not trim the password, and being asked for it is an answer too.
            exec:
              command: [sh, -c, "unset REDISCLI_AUTH; redis-cli ping | grep -Eq 'PONG|NOAUTH'"]
            timeoutSeconds: 5
          resources:
            requests: { cpu: 250m, memory: 256Mi }
            limits: { memory: 2Gi }
          securityContext:
            allowPrivilegeEscalation: false
            readOnlyRootFilesystem: true
            capabilities: { drop: [ALL] }
---
apiVersion: v1
kind: Service
metadata:
  name: redis
spec:
  selector: { app.kubernetes.io/name: redis }
  ports:
    - { name: redis, port: 6379, targetPort: redis }
