# The scaled deployment. docs/installation.md says how to start it and what to set in .env.
x-statusboard: &statusboard
  build: .
  restart: unless-stopped
  environment:
    DATABASE_URL: postgres://statusboard:${POSTGRES_PASSWORD:-statusboard}@postgres/statusboard
    REDIS_URL: redis://redis:6379/0
    STATUSBOARD_HOSTS: ${STATUSBOARD_HOSTS:-}
    STATUSBOARD_MAP_TILES: ${STATUSBOARD_MAP_TILES:-}
    STATUSBOARD_MAP_CREDIT: ${STATUSBOARD_MAP_CREDIT:-}
    EMAIL_URL: ${EMAIL_URL:-}
    STATUSBOARD_EMAIL_FROM: ${STATUSBOARD_EMAIL_FROM:-}
    STATUSBOARD_OIDC_ISSUER: ${STATUSBOARD_OIDC_ISSUER:-}
    STATUSBOARD_OIDC_CLIENT_ID: ${STATUSBOARD_OIDC_CLIENT_ID:-}
    STATUSBOARD_OIDC_CLIENT_SECRET: ${STATUSBOARD_OIDC_CLIENT_SECRET:-}
    STATUSBOARD_OIDC_NAME: ${STATUSBOARD_OIDC_NAME:-}
    STATUSBOARD_HTTPS: ${STATUSBOARD_HTTPS:-false}
  # Holds the secret key, which the first start makes.
  volumes: [data:/data]
  depends_on:
    migrate: {condition: service_completed_successfully}
    redis: {condition: service_healthy}

services:
  postgres:
    image: postgres:17
    restart: unless-stopped
    environment:
      POSTGRES_USER: statusboard
      POSTGRES_PASSWORD: ${POSTGRES_PASSWORD:-statusboard}
    volumes: [postgres:/var/lib/postgresql/data]
    healthcheck:
      test: [CMD, pg_isready, --host, 127.0.0.1, --username, statusboard]
      interval: 3s
      retries: 20

  # Redis carries only hints and timer ticks, so it stores nothing.
  redis:
    image: redis:7
    restart: unless-stopped
    command: [redis-server, --save, "", --appendonly, "no"]
    healthcheck:
      test: [CMD, redis-cli, ping]
      interval: 3s
      retries: 20

  migrate:
    <<: *statusboard
    command: [statusboard, migrate]
    restart: "no"
    depends_on:
      postgres: {condition: service_healthy}

  web:
    <<: *statusboard
    command: [statusboard, serve, --host, 0.0.0.0]
    ports: ["127.0.0.1:${STATUSBOARD_PORT:-8000}:8000"]
    healthcheck:
      test: [CMD, python, -c, "from urllib.request import urlopen; urlopen('http://127.0.0.1:8000/healthz', timeout=8)"]
      interval: 15s
      start_period: 30s

  worker:
    <<: *statusboard
    command: [celery, -A, statusboard, worker, --queues, sweep, --concurrency, "1"]

  courier:
    <<: *statusboard
    command: [celery, -A, statusboard, worker, --queues, alerts, --pool, threads, --concurrency, "16"]

  beat:
    <<: *statusboard
    command: [celery, -A, statusboard, beat]

volumes:
  data:
  postgres:
