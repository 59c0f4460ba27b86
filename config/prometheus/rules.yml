# The daemon judges each position, with your levels and mutes, and these rules pass its verdicts on.
# No alert here ends because its data went missing.
groups:
  - name: hedgewatch-positions
    rules:
      # Present while every daemon has fresh data, and has had for two minutes.
      - record: job:hedgewatch_ready:settled
        expr: |
          group by (job) (hedgewatch_ready)
          unless on (job) min_over_time(hedgewatch_ready[2m]) == 0
          unless on (job) min_over_time(up[2m]) == 0

      # 1 from when an alert fires until the daemon says that it has cleared, or, seeing everything,
      # no longer has the position. Then 0, once. The rule reads its own last value, so it holds for
      # as long as the daemon is away, and through a day without Prometheus.
      - record: position:hedgewatch_alert_firing:held
        expr: |
          group by (job, position, alert, severity) (hedgewatch_alert_firing == 1)
          or (
            last_over_time(position:hedgewatch_alert_firing:held[1d]) == 1
            unless on (job, position, alert) hedgewatch_alert_firing == 0
            unless on (job) job:hedgewatch_ready:settled
          )
          or 0 * (last_over_time(position:hedgewatch_alert_firing:held[1d]) == 1)

      - alert: HedgewatchHedgeDrift
        expr: position:hedgewatch_alert_firing:held{alert="hedge_drift"} == 1
        annotations:
          summary: "{{ $labels.position }}: the hedge has drifted from its target"
          description: >-
            {{ range printf "hedgewatch_hedge_ratio{position=%q}" $labels.position
            | query | sortByLabel "token" -}}
            {{ .Labels.token }} is {{ .Value | humanizePercentage }} hedged. {{ end -}}
            {{ if printf "hedgewatch_in_range_ratio{position=%q}" $labels.position | query -}}
            {{ range printf "hedgewatch_drift_ratio{position=%q}" $labels.position
            | query | sortByLabel "token" -}}
            {{ .Labels.token }}'s drift is {{ .Value | humanizePercentage }}. {{ end }}{{ end -}}
            {{ with printf "hedgewatch_holding_declared_timestamp_seconds{position=%q}"
            $labels.position | query -}}
            The holding was declared at {{ . | first | value | humanizeTimestamp }}. {{ end -}}
            {{ with printf "hedgewatch_loan_declared_timestamp_seconds{position=%q}"
            $labels.position | query -}}
            The loan was declared at {{ . | first | value | humanizeTimestamp }}. {{ end -}}
            hedgewatch's page says what to do.

      - alert: HedgewatchLtvDrift
        expr: position:hedgewatch_alert_firing:held{alert="ltv_drift"} == 1
        annotations:
          summary: "{{ $labels.position }}: the LTV is far above its target"
          description: &ltv >-
            The LTV is {{ with printf "hedgewatch_ltv_ratio{position=%q}" $labels.position | query -}}
            {{ . | first | value | humanizePercentage }}{{ else }}unknown{{ end }}.
            {{ with printf "hedgewatch_loan_declared_timestamp_seconds{position=%q}"
            $labels.position | query -}}
            The loan was declared at {{ . | first | value | humanizeTimestamp }}. {{ end -}}
            hedgewatch's page says what to do.

      - alert: HedgewatchLiquidationNear
        expr: position:hedgewatch_alert_firing:held{alert="liquidation_near"} == 1
        annotations:
          summary: "{{ $labels.position }}: close to liquidation"
          description: *ltv

      - alert: HedgewatchLiquidatable
        expr: position:hedgewatch_alert_firing:held{alert="liquidatable"} == 1
        annotations:
          summary: "{{ $labels.position }}: can be liquidated now"
          description: *ltv

      - alert: HedgewatchStaleData
        expr: position:hedgewatch_alert_firing:held{alert="stale_data"} == 1
        annotations:
          summary: "{{ $labels.position }}: its data is old or missing"
          description: Other alerts may not fire. `hedgewatch check` names the source that fails.

      # Every other alert, including those of later releases.
      - alert: HedgewatchPositionAlert
        expr: |
          position:hedgewatch_alert_firing:held{
            alert!~"hedge_drift|ltv_drift|liquidation_near|liquidatable|stale_data"
          } == 1
        annotations:
          summary: "{{ $labels.position }}: {{ $labels.alert }}"
          description: hedgewatch's page has the details.

  # Where a rule reads ALERTS, it is to go on firing while its daemon cannot be scraped.
  - name: hedgewatch-daemon
    rules:
      - alert: HedgewatchDown
        expr: up{job="hedgewatch"} unless on (job, instance) hedgewatch_build_info
        for: 1m
        labels: {severity: critical}
        annotations:
          summary: "hedgewatch at {{ $labels.instance }} does not answer"
          description: Its positions are not being watched, or Prometheus has the wrong token.

      - alert: HedgewatchNotScraped
        expr: absent(up{job="hedgewatch"})
        for: 1m
        labels: {severity: critical}
        annotations:
          summary: Prometheus has no target in the job hedgewatch
          description: No other alert about hedgewatch can fire.

      - alert: HedgewatchRestarting
        expr: changes(hedgewatch_start_timestamp_seconds[1h]) >= 3
        labels: {severity: warning}
        annotations:
          summary: "hedgewatch at {{ $labels.instance }} restarted {{ $value }} times in an hour"
          description: Its log says why.

      # A stuck watch loop raises no alert of its own.
      - alert: HedgewatchNotReady
        expr: |
          hedgewatch_ready == 0
          or group by (job, instance) (ALERTS{alertname="HedgewatchNotReady"}) and up == 0
        for: 10m
        labels: {severity: critical}
        annotations:
          summary: "hedgewatch at {{ $labels.instance }} has lacked fresh data for 10 minutes"
          description: Its route /readyz gives the reason.

      - alert: HedgewatchWatchingNothing
        expr: |
          hedgewatch_positions == 0 unless on (job) hedgewatch_positions > 0
          or group by (job, instance) (ALERTS{alertname="HedgewatchWatchingNothing"}) and up == 0
        for: 10m
        labels: {severity: warning}
        annotations:
          summary: hedgewatch has no position to watch
          description: Check the wallet's address.

      - alert: HedgewatchDeliveryFailing
        expr: |
          hedgewatch_channel_up == 0
          or group by (job, instance, channel) (ALERTS{alertname="HedgewatchDeliveryFailing"})
            and on (job, instance) up == 0
        # A restarted daemon takes 5 minutes to find that a channel still cannot be reached.
        keep_firing_for: 10m
        labels: {severity: critical}
        annotations:
          summary: "hedgewatch cannot deliver to {{ $labels.channel }}"
          description: "`hedgewatch check --notify` says what to mend."

      - alert: HedgewatchDatabaseDown
        expr: |
          hedgewatch_database_up == 0
          or group by (job, instance) (ALERTS{alertname="HedgewatchDatabaseDown"}) and up == 0
        for: 1m
        labels: {severity: warning}
        annotations:
          summary: "hedgewatch at {{ $labels.instance }} cannot write to its database"
          description: It watches and alerts from memory. Do not restart it until the database is back.

      - alert: HedgewatchHeartbeat
        expr: vector(1)
        labels: {severity: none, job: hedgewatch}
        annotations:
          summary: Prometheus and Alertmanager are working
          description: This always fires. Route it to a service that tells you when it stops.
