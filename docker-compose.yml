# hedgewatch with Postgres, Prometheus, Alertmanager and Grafana. See docs/operating.md.
#
#   echo HEDGEWATCH_WALLET=0x… >> .env
#   docker compose up --detach
#   docker compose run --rm passwords show
#
# Only the page and Grafana have ports, each behind a password that is made at the first start.

x-service: &service
  restart: unless-stopped
  read_only: true
  tmpfs: [/tmp]
  cap_drop: [ALL]
  security_opt: ["no-new-privileges:true"]
  logging:
    driver: local

x-probe: &probe
  interval: 15s
  timeout: 5s
  start_period: 2m

services:
  hedgewatch:
    <<: *service
    build: .
    environment:
      HEDGEWATCH_WALLET: ${HEDGEWATCH_WALLET:-}
      HEDGEWATCH_DATABASE_URL: postgres://hedgewatch@%2Frun%2Fpostgresql/hedgewatch
      HEDGEWATCH_LISTEN: 0.0.0.0:9715
      # The rest are optional.
      HEDGEWATCH_SUI_URL: ${HEDGEWATCH_SUI_URL:-}
      HEDGEWATCH_COINGECKO_DEMO_KEY: ${HEDGEWATCH_COINGECKO_DEMO_KEY:-}
      HEDGEWATCH_COINGECKO_PRO_KEY: ${HEDGEWATCH_COINGECKO_PRO_KEY:-}
      HEARTBEAT_URL: ${HEARTBEAT_URL:-}
      NOTIFY_URL: ${NOTIFY_URL:-}
      TELEGRAM_TOKEN: ${TELEGRAM_TOKEN:-}
      TZ: ${TZ:-UTC}
    ports: ["127.0.0.1:9715:9715"]
    volumes:
      - ./config/compose/hedgewatch.toml:/etc/hedgewatch/config.toml:ro
      - passwords:/run/passwords:ro
      - postgres-socket:/run/postgresql
    # Its health check is in the Dockerfile.
    stop_grace_period: 1m
    depends_on:
      passwords: {condition: service_completed_successfully}
      postgres: {condition: service_healthy}

  # It has no password because it has no network. The only way in is the socket's volume.
  postgres:
    <<: *service
    image: postgres:17.11-alpine
    user: postgres
    network_mode: none
    environment:
      POSTGRES_USER: hedgewatch
      POSTGRES_HOST_AUTH_METHOD: trust
    volumes:
      - postgres:/var/lib/postgresql/data
      - postgres-socket:/var/run/postgresql
    healthcheck:
      <<: *probe
      # By its own loopback, since the socket also answers while the database is first being made.
      test: [CMD, pg_isready, --host=127.0.0.1, --username=hedgewatch]

  prometheus:
    <<: *service
    image: prom/prometheus:v3.15.0
    command:
      - --config.file=/etc/prometheus/prometheus.yml
      - --storage.tsdb.path=/prometheus
      - --storage.tsdb.retention.time=1y
    volumes:
      - ./config/prometheus:/etc/prometheus:ro
      - passwords:/run/passwords:ro
      - prometheus:/prometheus
    healthcheck:
      <<: *probe
      test: [CMD, wget, -q, --spider, "http://127.0.0.1:9090/-/ready"]
    # Not on hedgewatch, since Prometheus has to report it when it cannot start.
    depends_on:
      passwords: {condition: service_completed_successfully}

  alertmanager:
    <<: *service
    image: prom/alertmanager:v0.34.1
    command:
      - --config.file=/etc/alertmanager/alertmanager.yml
      - --storage.path=/alertmanager
      - --cluster.listen-address=
    volumes:
      - ./config/alertmanager:/etc/alertmanager:ro
      - alertmanager:/alertmanager
    healthcheck:
      <<: *probe
      test: [CMD, wget, -q, --spider, "http://127.0.0.1:9093/-/ready"]

  grafana:
    <<: *service
    image: grafana/grafana:12.4.12
    environment:
      GF_SECURITY_ADMIN_PASSWORD__FILE: /run/passwords/grafana
      GF_DASHBOARDS_DEFAULT_HOME_DASHBOARD_PATH: /etc/grafana/dashboards/hedgewatch.json
      GF_ANALYTICS_REPORTING_ENABLED: "false"
    ports: ["127.0.0.1:3000:3000"]
    volumes:
      - ./config/grafana/dashboards:/etc/grafana/dashboards:ro
      - ./config/grafana/provisioning/dashboards:/etc/grafana/provisioning/dashboards:ro
      - ./config/grafana/provisioning/datasources:/etc/grafana/provisioning/datasources:ro
      - passwords:/run/passwords:ro
      - grafana:/var/lib/grafana
    healthcheck:
      <<: *probe
      test: [CMD, wget, -q, --spider, "http://127.0.0.1:3000/api/health"]
    depends_on:
      passwords: {condition: service_completed_successfully}

  # It runs once. Any image with a shell would do.
  passwords:
    <<: *service
    image: postgres:17.11-alpine
    restart: "no"
    network_mode: none
    working_dir: /run/passwords
    entrypoint: [sh, /passwords]
    command: [make]
    volumes:
      - ./config/compose/passwords:/passwords:ro
      - passwords:/run/passwords

volumes:
  alertmanager:
  grafana:
  passwords:
  postgres:
  postgres-socket:
  prometheus:
