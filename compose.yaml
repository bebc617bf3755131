# Runs Venire with Redis and PostgreSQL, listening on loopback only. The default configuration has simulated judges.
#   VENIRE_API_KEYS=choose-a-key docker compose up
# The section "Compose" of docs/deployment.md says how to give it your own configuration, keys and files.
services:
  venire:
    build: .
    ports: ["127.0.0.1:8080:8080"]
    env_file: [{path: .env, required: false}]
    environment:
      VENIRE_API_KEYS: ${VENIRE_API_KEYS:?choose a key for callers}
      VENIRE_CONFIG: &config ${VENIRE_CONFIG:-examples/quickstart/venire.yaml}
      VENIRE_REDIS: redis://redis:6379
      VENIRE_POSTGRES: postgresql://venire@postgres/venire
      VENIRE_POSTGRES_PASSWORD: ${POSTGRES_PASSWORD:-venire}
      # These are passed on from the shell, if they are set. Any other variable goes in .env.
      ANTHROPIC_API_KEY:
      AWS_BEARER_TOKEN_BEDROCK:
      AZURE_OPENAI_API_KEY:
      DEEPSEEK_API_KEY:
      GEMINI_API_KEY:
      GOOGLE_API_KEY:
      GROQ_API_KEY:
      OPENAI_API_KEY:
      OPENROUTER_API_KEY:
    # A path means the same in the container as here. One in this folder is found through the first mount, and one
    # outside it through the other two. Docker would otherwise make a folder in place of a file that is missing.
    working_dir: /project
    volumes:
      - {type: bind, source: ., target: /project, read_only: true}
      - type: bind
        source: *config
        target: /${VENIRE_CONFIG:-examples/quickstart/venire.yaml}
        read_only: true
        bind: {create_host_path: false}
      - type: bind
        source: ${VENIRE_CONFIG_DIR:-examples}
        target: /${VENIRE_CONFIG_DIR:-examples}
        read_only: true
        bind: {create_host_path: false}
    extra_hosts: ["host.docker.internal:host-gateway"]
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
