apiVersion: apps/v1
kind: Deployment
metadata:
  name: replenish
  labels: {app.kubernetes.io/name: replenish}
spec:
  # The autoscaler sets the number of replicas.
  selector:
    matchLabels: {app.kubernetes.io/name: replenish}
  strategy:
    rollingUpdate: {maxUnavailable: 0, maxSurge: 1}
  template:
    metadata:
      labels: {app.kubernetes.io/name: replenish}
    spec:
      automountServiceAccountToken: false
      enableServiceLinks: false
      # The shutdown delay, then 20 s for admitted work.
      terminationGracePeriodSeconds: 35
      securityContext:
        runAsNonRoot: true
        runAsUser: 65532
        runAsGroup: 65532
        fsGroup: 65532
        seccompProfile: {type: RuntimeDefault}
      topologySpreadConstraints:
        - maxSkew: 1
          topologyKey: kubernetes.io/hostname
          whenUnsatisfiable: ScheduleAnyway
          labelSelector:
            matchLabels: {app.kubernetes.io/name: replenish}
      containers:
        - name: replenish
          image: replenish
          ports:
            - {name: http, containerPort: 8080}
          env:
            - {name: REPLENISH_API_KEYS_FILE, value: /etc/replenish/keys}
            # Requests still arrive while the pod's removal spreads through the cluster.
            - {name: REPLENISH_SHUTDOWN_DELAY_MS, value: "10000"}
            - {name: REPLENISH_MAX_MEMORY_BYTES, value: "1073741824"}
          # The number of threads follows the CPU limit. The memory limit is a little above the
          # ceiling, for socket buffers.
          resources:
            requests: {cpu: "1", memory: 1280Mi}
            limits: {cpu: "2", memory: 1280Mi}
          readinessProbe:
            httpGet: {path: /readyz, port: http}
            periodSeconds: 2
            timeoutSeconds: 2
            failureThreshold: 2
          livenessProbe:
            httpGet: {path: /healthz, port: http}
            periodSeconds: 10
            timeoutSeconds: 5
            failureThreshold: 6
          securityContext:
            readOnlyRootFilesystem: true
            allowPrivilegeEscalation: false
            capabilities: {drop: [ALL]}
          volumeMounts:
            - {name: keys, mountPath: /etc/replenish, readOnly: true}
      volumes:
        - name: keys
          secret: {secretName: replenish-keys, defaultMode: 288} # 0440
