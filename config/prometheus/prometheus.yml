# The names and the path are those of docker-compose.yml. Beside a daemon on loopback, use
# localhost and drop `authorization`.
global:
  scrape_interval: 15s
  evaluation_interval: 15s

rule_files:
  - rules.yml

scrape_configs:
  # The rules and the dashboard depend on this name.
  - job_name: hedgewatch
    authorization:
      credentials_file: /run/passwords/hedgewatch
    static_configs:
      - targets: ["hedgewatch:9715"]

alerting:
  alertmanagers:
    - static_configs:
        - targets: ["alertmanager:9093"]
