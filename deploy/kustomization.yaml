# Gives k8s/ the files that Compose mounts; kustomize reads none outside a kustomization's own folder.
apiVersion: kustomize.config.k8s.io/v1beta1
kind: Kustomization
configMapGenerator:
  - name: gateway
    files:
      - nginx/nginx.conf
      - nginx/limits.conf
      - nginx/problems.conf
      - backends.conf=nginx/backends-kubernetes.conf
  - name: redis
    files:
      - redis/redis.conf
      - redis/start.sh
