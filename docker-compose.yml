# See docs/deployment.md. It needs ZHLAVI_API_KEYS and ZHLAVI_REDIS_PASSWORD, which have no defaults.
name: zhlavi

x-confined: &confined
  read_only: true
  cap_drop: [ALL]
  security_opt: ["no-new-privileges:true"]
  restart: unless-stopped
  logging: {driver: local}  # rotates, which the default does not

x-settings: &settings
  ZHLAVI_REDIS_URL: redis://:${ZHLAVI_REDIS_PASSWORD:?see docs/deployment.md}@redis:6379/0
  # deploy/nginx/limits.conf and the stop_grace_period below follow these two.
  ZHLAVI_MAX_BODY_MB: "128"
  ZHLAVI_REQUEST_LIMIT_S: "120"
  WEB_CONCURRENCY: "2"

x-python: &python
  <<: *confined
  image: zhlavi:0.1.0
  pull_policy: never  # `worker` builds it
  user: "10001:10001"
  tmpfs: [/tmp]
  mem_limit: 6g
  # Started, not healthy: calculations on inline input need no Redis.
  depends_on: [redis]

x-service: &service
  <<: *python
  environment:
    <<: *settings
    ZHLAVI_API_KEYS: ${ZHLAVI_API_KEYS:?see docs/deployment.md}
  networks: [services, storage]
  stop_grace_period: 140s

x-healthcheck: &healthcheck
  interval: 15s
  timeout: 5s
  start_period: 30s

x-fetch: &fetch import sys, urllib.request as r; r.build_opener(r.ProxyHandler({})).open(sys.argv[1])

services:
  gateway:
    <<: *confined
    image: nginx:1.30-alpine
    user: "101:101"
    entrypoint: []
    command: [nginx, -e, stderr, -c, /etc/zhlavi/nginx.conf]
    # Loopback unless told otherwise, because keys must not travel without TLS.
    ports: ["${ZHLAVI_PUBLISH:-127.0.0.1:8000}:8080"]
    volumes: ["./deploy/nginx:/etc/zhlavi:ro", /tmp]
    networks: [outside, services]
    mem_limit: 512m
    stop_signal: SIGQUIT
    stop_grace_period: 140s
    healthcheck:
      <<: *healthcheck
      test: [CMD, wget, -q, -Y, "off", -O, /dev/null, "http://127.0.0.1:8080/healthz"]

  interlocking-rules:
    <<: *service
    command: [gunicorn, -c, /opt/zhlavi/gunicorn.conf.py, -b, "0.0.0.0:8000", 'zhlavi.wsgi:create_app("interlocking-rules")']
    healthcheck:
      <<: *healthcheck
      test: [CMD, python, -c, *fetch, "http://127.0.0.1:8000/interlocking-rules/healthz"]

  interval-calc:
    <<: *service
    command: [gunicorn, -c, /opt/zhlavi/gunicorn.conf.py, -b, "0.0.0.0:8000", 'zhlavi.wsgi:create_app("interval-calc")']
    healthcheck:
      <<: *healthcheck
      test: [CMD, python, -c, *fetch, "http://127.0.0.1:8000/interval-calc/healthz"]

  crossing-timing:
    <<: *service
    command: [gunicorn, -c, /opt/zhlavi/gunicorn.conf.py, -b, "0.0.0.0:8000", 'zhlavi.wsgi:create_app("crossing-timing")']
    healthcheck:
      <<: *healthcheck
      test: [CMD, python, -c, *fetch, "http://127.0.0.1:8000/crossing-timing/healthz"]

  etcs-ma:
    <<: *service
    command: [gunicorn, -c, /opt/zhlavi/gunicorn.conf.py, -b, "0.0.0.0:8000", 'zhlavi.wsgi:create_app("etcs-ma")']
    healthcheck:
      <<: *healthcheck
      test: [CMD, python, -c, *fetch, "http://127.0.0.1:8000/etcs-ma/healthz"]

  asvc-trigger:
    <<: *service
    command: [gunicorn, -c, /opt/zhlavi/gunicorn.conf.py, -b, "0.0.0.0:8000", 'zhlavi.wsgi:create_app("asvc-trigger")']
    healthcheck:
      <<: *healthcheck
      test: [CMD, python, -c, *fetch, "http://127.0.0.1:8000/asvc-trigger/healthz"]

  worker:
    <<: *python
    build: {context: ., dockerfile: deploy/Dockerfile}
    pull_policy: build
    command: [zhlavi, worker, --concurrency, "2", --alive-file, /tmp/alive]
    environment: *settings
    networks: [storage]
    stop_grace_period: 30s
    healthcheck:
      <<: *healthcheck
      test: [CMD, sh, -c, "find /tmp/alive -mmin -2 | grep -q ."]

  redis:
    <<: *confined
    image: redis:7.2-alpine
    user: "999:999"
    command: [sh, /etc/zhlavi/start.sh]
    environment:
      REDISCLI_AUTH: ${ZHLAVI_REDIS_PASSWORD:?see docs/deployment.md}
    volumes: ["./deploy/redis:/etc/zhlavi:ro", "redis:/data"]
    networks: [storage]
    mem_limit: 8g
    stop_grace_period: 60s
    healthcheck:
      <<: *healthcheck
      test: [CMD, sh, -c, "redis-cli -h 127.0.0.1 -p 6379 ping | grep -qx PONG"]

networks:
  outside: {}
  services: {internal: true}
  storage: {internal: true}

volumes:
  redis: {}
