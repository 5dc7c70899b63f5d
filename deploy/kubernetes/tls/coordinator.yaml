apiVersion: apps/v1
kind: StatefulSet
metadata:
  name: coordinator
spec:
  template:
    spec:
      containers:
        - name: coordinator
          env:
            - { name: VOLERY_TLS_CERT, value: /etc/volery-tls/tls.crt }
            - { name: VOLERY_TLS_KEY, value: /etc/volery-tls/tls.key }
          volumeMounts:
            - { name: tls, mountPath: /etc/volery-tls, readOnly: true }
      volumes:
        - name: tls
          secret: { secretName: volery-tls }
