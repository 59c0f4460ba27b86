# Nothing reaches you until the receiver `you` has an entry. Uncomment one below, or see
# https://prometheus.io/docs/alerting/latest/configuration/#receiver for the other kinds.
route:
  receiver: you
  group_by: [alertname, position]
  group_wait: 10s
  group_interval: 1m
  repeat_interval: 1d
  routes:
    - matchers: [alertname = HedgewatchHeartbeat]
      receiver: heartbeat
      repeat_interval: 1m
    - matchers: [severity = critical]
      repeat_interval: 1h
    - matchers: [severity = info]
      repeat_interval: 4d

inhibit_rules:
  # When a warning turns critical, both fire.
  - source_matchers: [severity = critical]
    target_matchers: [severity = warning]
    equal: [alertname, position]

receivers:
  - name: you
    #telegram_configs:
    #  - bot_token: 123456:from-BotFather
    #    chat_id: 123456789
    #    api_url: https://api.telegram.org
    #    parse_mode: ""
    #    message: "{{ range .Alerts }}{{ .Status }}: {{ .Annotations.summary }}\n{{ end }}"
    #webhook_configs:
    #  - url: https://example.com/hook

  # A dead man's switch, which tells you when Prometheus or Alertmanager has stopped.
  - name: heartbeat
    #webhook_configs:
    #  - url: https://hc-ping.com/your-check
    #    send_resolved: false
