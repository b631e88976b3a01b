apiVersion: v1
kind: Namespace
metadata:
  name: zhlavi
  labels:
    pod-security.kubernetes.io/enforce: restricted
