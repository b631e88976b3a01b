apiVersion: apps/v1
kind: Deployment
metadata:
  name: etcs-ma
spec:
  strategy:
    rollingUpdate: {maxUnavailable: 0, maxSurge: 1}
  selector:
    matchLabels: {app.kubernetes.io/name: etcs-ma}
  template:
    metadata:
      labels: {app.kubernetes.io/name: etcs-ma, app.kubernetes.io/component: service}
    spec:
      automountServiceAccountToken: false
      enableServiceLinks: false
      terminationGracePeriodSeconds: 145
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
            matchLabels: {app.kubernetes.io/name: etcs-ma}
      containers:
        - name: service
          image: zhlavi:0.1.0
          command: [gunicorn, -c, /opt/zhlavi/gunicorn.conf.py, -b, "0.0.0.0:8000"]
          args: ['zhlavi.wsgi:create_app("etcs-ma")']
          envFrom:
            - configMapRef: {name: settings}
          env:
            - name: REDIS_PASSWORD
              valueFrom: {secretKeyRef: {name: zhlavi, key: redis-password}}
            - name: ZHLAVI_REDIS_URL
              value: redis://:$(REDIS_PASSWORD)@redis:6379/0
            - name: ZHLAVI_API_KEYS
              valueFrom: {secretKeyRef: {name: zhlavi, key: api-keys}}
          ports:
            - {name: http, containerPort: 8000}
          # Not /readyz: it fails with Redis, and would take calculations on inline input down too.
          readinessProbe:
            httpGet: {path: /etcs-ma/healthz, port: http}
            periodSeconds: 5
            timeoutSeconds: 5
          # Outlasts the longest calculation, since every thread may be busy with one.
          livenessProbe:
            httpGet: {path: /etcs-ma/healthz, port: http}
            periodSeconds: 20
            timeoutSeconds: 10
            failureThreshold: 9
          lifecycle:
            preStop: {sleep: {seconds: 5}}  # until no node sends it new requests
          resources:
            requests: {cpu: 500m, memory: 512Mi}
            limits: {memory: 6Gi}
          securityContext:
            readOnlyRootFilesystem: true
            allowPrivilegeEscalation: false
            capabilities: {drop: [ALL]}
          volumeMounts:
            - {name: tmp, mountPath: /tmp}
      volumes:
        - {name: tmp, emptyDir: {sizeLimit: 3Gi}}
---
apiVersion: v1
kind: Service
metadata:
  name: etcs-ma
spec:
  selector: {app.kubernetes.io/name: etcs-ma}
  ports:
    - {name: http, port: 8000, targetPort: http}
---
apiVersion: autoscaling/v2
kind: HorizontalPodAutoscaler
metadata:
  name: etcs-ma
spec:
  scaleTargetRef: {apiVersion: apps/v1, kind: Deployment, name: etcs-ma}
  minReplicas: 2
  maxReplicas: 10
  metrics:
    - type: Resource
      resource: {name: cpu, target: {type: Utilization, averageUtilization: 80}}
---
apiVersion: policy/v1
kind: PodDisruptionBudget
metadata:
  name: etcs-ma
spec:
  maxUnavailable: 1
  selector:
    matchLabels: {app.kubernetes.io/name: etcs-ma}
