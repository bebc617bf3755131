# Runs Venire with Redis and PostgreSQL, listening on loopback only. The default configuration has simulated judges.
#   VENIRE_API_KEYS=choose-a-key docker compose up
services:
  venire:
    build: .
    ports: ["127.0.0.1:8080:8080"]
    environment:
      VENIRE_API_KEYS: ${VENIRE_API_KEYS:?choose a key for callers}
      VENIRE_CONFIG: /etc/venire/venire.yaml
      VENIRE_REDIS: redis://redis:6379
      VENIRE_POSTGRES: postgresql://venire@postgres/venire
      VENIRE_POSTGRES_PASSWORD: ${POSTGRES_PASSWORD:-venire}
      OPENROUTER_API_KEY: ${OPENROUTER_API_KEY:-}
    volumes: ["${VENIRE_CONFIG:-./examples/quickstart/venire.yaml}:/etc/venire/venire.yaml:ro"]
    stop_grace_period: 45s
    depends_on:
      postgres: {condition: service_healthy}
      redis: {condition: service_started}

  redis:
    image: redis:7-alpine
    command: [redis-server, --maxmemory, 512mb, --maxmemory-policy, volatile-lru]

  postgres:
    image: postgres:17-alpine
    environment:
      POSTGRES_USER: venire
      POSTGRES_PASSWORD: ${POSTGRES_PASSWORD:-venire}
    volumes: [traces:/var/lib/postgresql/data]
    healthcheck:
      test: [CMD, pg_isready, --host, 127.0.0.1, --username, venire]
      interval: 2s
      retries: 30

volumes:
  traces:
