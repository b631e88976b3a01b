# See docs/deployment.md. It needs the Secret `zhlavi`, which is not here: api-keys, redis-password.
apiVersion: kustomize.config.k8s.io/v1beta1
kind: Kustomization
namespace: zhlavi
resources:
  - ../deploy
  - namespace.yaml
  - network-policies.yaml
  - redis.yaml
  - worker.yaml
  - gateway.yaml
  - services/interlocking-rules.yaml
  - services/interval-calc.yaml
  - services/crossing-timing.yaml
  - services/etcs-ma.yaml
  - services/asvc-trigger.yaml
configMapGenerator:
  - name: settings
    literals:
      # deploy/nginx/limits.conf and each terminationGracePeriodSeconds follow these two.
      - ZHLAVI_MAX_BODY_MB=128
      - ZHLAVI_REQUEST_LIMIT_S=120
      - WEB_CONCURRENCY=2
