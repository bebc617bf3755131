apiVersion: apps/v1
kind: Deployment
metadata:
  name: venire
spec:
  # The overlay's autoscaler sets the number of replicas.
  strategy:
    rollingUpdate: {maxUnavailable: 0, maxSurge: 25%}
  template:
    metadata:
      annotations:
        prometheus.io/scrape: "true"
        prometheus.io/port: "8080"
        prometheus.io/path: /q/metrics
    spec:
      # This must exceed the preStop sleep, plus drain-timeout, plus the time to release leased batch items.
      terminationGracePeriodSeconds: 90
      automountServiceAccountToken: false
      # Service links would add variables that begin with VENIRE_, the prefix of Venire's own settings.
      enableServiceLinks: false
      securityContext:
        runAsNonRoot: true
        runAsUser: 10001
        runAsGroup: 10001
        seccompProfile: {type: RuntimeDefault}
      topologySpreadConstraints:
        - maxSkew: 1
          topologyKey: kubernetes.io/hostname
          whenUnsatisfiable: ScheduleAnyway
          labelSelector:
            matchLabels: {app.kubernetes.io/name: venire}
      containers:
        - name: venire
          image: venire:0.1.0
          args: [serve, --host, 0.0.0.0, --config, /etc/venire/venire.yaml]
          envFrom:
            - secretRef: {name: venire}
          ports:
            - {name: api, containerPort: 8080}
          resources:
            # The image gives the heap 65% of the limit, and a busy JVM needs over 300 MiB beside its heap.
            requests: {cpu: "1", memory: 1536Mi}
            limits: {memory: 1536Mi}
          startupProbe:
            httpGet: {path: /q/health/started, port: api}
            periodSeconds: 1
            failureThreshold: 180
          readinessProbe:
            httpGet: {path: /q/health/ready, port: api}
            periodSeconds: 5
            timeoutSeconds: 3
          livenessProbe:
            httpGet: {path: /q/health/live, port: api}
            timeoutSeconds: 5
            failureThreshold: 6
          lifecycle:
            # This gives proxies time to learn that the pod is stopping before it refuses their calls.
            preStop:
              sleep: {seconds: 5}
          securityContext:
            allowPrivilegeEscalation: false
            readOnlyRootFilesystem: true
            capabilities: {drop: [ALL]}
          volumeMounts:
            - {name: config, mountPath: /etc/venire, readOnly: true}
            - {name: tmp, mountPath: /tmp}
      volumes:
        - name: config
          configMap: {name: venire}
        - name: tmp
          emptyDir: {sizeLimit: 512Mi}
