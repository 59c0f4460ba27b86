# Run with `promtool test rules rules.test.yml`. `1x4` is five samples of 1, and `_x4` four missing.
rule_files: [rules.yml]
evaluation_interval: 1m

tests:
  - name: a healthy daemon raises only the heartbeat
    interval: 1m
    input_series:
      - series: up{job="hedgewatch", instance="a"}
        values: 1x20
      - series: hedgewatch_ready{job="hedgewatch", instance="a"}
        values: 1x20
      - series: hedgewatch_build_info{job="hedgewatch", instance="a"}
        values: 1x20
      - series: hedgewatch_positions{job="hedgewatch", instance="a"}
        values: 1x20
      - series: hedgewatch_database_up{job="hedgewatch", instance="a"}
        values: 1x20
      - series: hedgewatch_start_timestamp_seconds{job="hedgewatch", instance="a"}
        values: 100x20
      - series: hedgewatch_channel_up{job="hedgewatch", instance="a", channel="ntfy"}
        values: 1x20
      - series: >-
          hedgewatch_alert_firing{job="hedgewatch", instance="a",
          position="main", alert="liquidation_near", severity="critical"}
        values: 0x20
    promql_expr_test:
      - expr: group by (alertname) (last_over_time(ALERTS[1h]))
        eval_time: 20m
        exp_samples: [{labels: '{alertname="HedgewatchHeartbeat"}', value: 1}]

  - name: each verdict becomes one alert, with the figures
    interval: 1m
    input_series:
      - series: >-
          hedgewatch_alert_firing{job="hedgewatch", instance="a",
          position="main", alert="hedge_drift", severity="warning"}
        values: 1
      - series: >-
          hedgewatch_alert_firing{job="hedgewatch", instance="a",
          position="main", alert="ltv_drift", severity="warning"}
        values: 1
      - series: >-
          hedgewatch_alert_firing{job="hedgewatch", instance="a",
          position="main", alert="liquidation_near", severity="critical"}
        values: 1
      - series: >-
          hedgewatch_alert_firing{job="hedgewatch", instance="a",
          position="main", alert="liquidatable", severity="critical"}
        values: 1
      - series: >-
          hedgewatch_alert_firing{job="hedgewatch", instance="a",
          position="main", alert="claim_due", severity="info"}
        values: 1
      - series: hedgewatch_ltv_ratio{job="hedgewatch", instance="a", position="main"}
        values: 0.86
      - series: hedgewatch_hedge_ratio{job="hedgewatch", instance="a", position="main", token="SUI"}
        values: 0.8
      - series: hedgewatch_hedge_ratio{job="hedgewatch", instance="a", position="main", token="NS"}
        values: 0.45
    alert_rule_test:
      - alertname: HedgewatchHedgeDrift
        eval_time: 0m
        exp_alerts:
          - exp_labels: {job: hedgewatch, position: main, alert: hedge_drift, severity: warning}
            exp_annotations:
              summary: "main: the hedge has drifted from its target"
              description: NS is 45% hedged. SUI is 80% hedged. hedgewatch's page says what to do.
      - alertname: HedgewatchLtvDrift
        eval_time: 0m
        exp_alerts:
          - exp_labels: {job: hedgewatch, position: main, alert: ltv_drift, severity: warning}
            exp_annotations:
              summary: "main: the LTV is far above its target"
              description: The LTV is 86%. hedgewatch's page says what to do.
      - alertname: HedgewatchLiquidationNear
        eval_time: 0m
        exp_alerts:
          - exp_labels: {job: hedgewatch, position: main, alert: liquidation_near, severity: critical}
            exp_annotations:
              summary: "main: close to liquidation"
              description: The LTV is 86%. hedgewatch's page says what to do.
      - alertname: HedgewatchLiquidatable
        eval_time: 0m
        exp_alerts:
          - exp_labels: {job: hedgewatch, position: main, alert: liquidatable, severity: critical}
            exp_annotations:
              summary: "main: can be liquidated now"
              description: The LTV is 86%. hedgewatch's page says what to do.
      - alertname: HedgewatchPositionAlert
        eval_time: 0m
        exp_alerts:
          - exp_labels: {job: hedgewatch, position: main, alert: claim_due, severity: info}
            exp_annotations:
              summary: "main: claim_due"
              description: hedgewatch's page has the details.

  - name: an alert fires and clears with the daemon
    interval: 1m
    input_series:
      - series: up{job="hedgewatch", instance="a"}
        values: 1x5
      - series: hedgewatch_ready{job="hedgewatch", instance="a"}
        values: 1x5
      - series: >-
          hedgewatch_alert_firing{job="hedgewatch", instance="a",
          position="main", alert="liquidation_near", severity="critical"}
        values: 0 1 1 0 0 0
    promql_expr_test:
      - expr: count(ALERTS{alertname="HedgewatchLiquidationNear", alertstate="firing"})
        eval_time: 0m
        exp_samples: []
      - expr: count(ALERTS{alertname="HedgewatchLiquidationNear", alertstate="firing"})
        eval_time: 1m
        exp_samples: [value: 1]
      - expr: count(ALERTS{alertname="HedgewatchLiquidationNear", alertstate="firing"})
        eval_time: 3m
        exp_samples: []

  - name: an alert outlasts two days without the daemon, and its start
    interval: 1m
    input_series:
      - series: up{job="hedgewatch", instance="a"}
        values: 1 1 0x2879 1x5
      - series: hedgewatch_ready{job="hedgewatch", instance="a"}
        values: 1 1 stale _x2879 0 0 0 1 1 1
      - series: >-
          hedgewatch_alert_firing{job="hedgewatch", instance="a",
          position="main", alert="liquidation_near", severity="critical"}
        values: 1 1 stale _x2882 0 0 0
    promql_expr_test:
      - expr: count(ALERTS{alertname="HedgewatchLiquidationNear", alertstate="firing"})
        eval_time: 2m
        exp_samples: [value: 1]
      - expr: count(ALERTS{alertname="HedgewatchLiquidationNear", alertstate="firing"})
        eval_time: 2884m
        exp_samples: [value: 1]
      - expr: count(ALERTS{alertname="HedgewatchLiquidationNear", alertstate="firing"})
        eval_time: 2885m
        exp_samples: []
    alert_rule_test:
      - alertname: HedgewatchLiquidationNear
        eval_time: 2d
        exp_alerts:
          - exp_labels: {job: hedgewatch, position: main, alert: liquidation_near, severity: critical}
            exp_annotations:
              summary: "main: close to liquidation"
              description: The LTV is unknown. hedgewatch's page says what to do.

  - name: an alert outlasts the loss of the target
    interval: 1m
    input_series:
      - series: up{job="hedgewatch", instance="a"}
        values: 1 1 stale
      - series: hedgewatch_ready{job="hedgewatch", instance="a"}
        values: 1 1 stale
      - series: >-
          hedgewatch_alert_firing{job="hedgewatch", instance="a",
          position="main", alert="liquidation_near", severity="critical"}
        values: 1 1 stale
    promql_expr_test:
      - expr: count(ALERTS{alertname="HedgewatchLiquidationNear", alertstate="firing"})
        eval_time: 20m
        exp_samples: [value: 1]
      - expr: count(ALERTS{alertname="HedgewatchNotScraped", alertstate="firing"})
        eval_time: 2m
        exp_samples: []
      - expr: count(ALERTS{alertname="HedgewatchNotScraped", alertstate="firing"})
        eval_time: 3m
        exp_samples: [value: 1]

  - name: a closed position's alert ends, and no later outage brings it back
    interval: 1m
    input_series:
      - series: up{job="hedgewatch", instance="a"}
        values: 1x9 0x9
      - series: hedgewatch_ready{job="hedgewatch", instance="a"}
        values: 1x9 stale
      - series: >-
          hedgewatch_alert_firing{job="hedgewatch", instance="a",
          position="main", alert="liquidation_near", severity="critical"}
        values: 1x4 stale
    promql_expr_test:
      - expr: count(ALERTS{alertname="HedgewatchLiquidationNear", alertstate="firing"})
        eval_time: 4m
        exp_samples: [value: 1]
      - expr: count(ALERTS{alertname="HedgewatchLiquidationNear", alertstate="firing"})
        eval_time: 5m
        exp_samples: []
      - expr: count(ALERTS{alertname="HedgewatchLiquidationNear", alertstate="firing"})
        eval_time: 15m
        exp_samples: []

  - name: a healthy daemon does not end the alert of a dead one, but may take it over
    interval: 1m
    input_series:
      - series: up{job="hedgewatch", instance="a"}
        values: 1 1 0x18
      - series: hedgewatch_ready{job="hedgewatch", instance="a"}
        values: 1 1 stale
      - series: up{job="hedgewatch", instance="b"}
        values: 1x20
      - series: hedgewatch_ready{job="hedgewatch", instance="b"}
        values: 1x20
      - series: >-
          hedgewatch_alert_firing{job="hedgewatch", instance="a",
          position="main", alert="liquidation_near", severity="critical"}
        values: 1 1 stale
      - series: >-
          hedgewatch_alert_firing{job="hedgewatch", instance="b",
          position="main", alert="liquidation_near", severity="critical"}
        values: _x10 1x4 0x5
    promql_expr_test:
      - expr: count(ALERTS{alertname="HedgewatchLiquidationNear", alertstate="firing"})
        eval_time: 9m
        exp_samples: [value: 1]
      - expr: count(ALERTS{alertname="HedgewatchLiquidationNear", alertstate="firing"})
        eval_time: 12m
        exp_samples: [value: 1]
      - expr: count(ALERTS{alertname="HedgewatchLiquidationNear", alertstate="firing"})
        eval_time: 15m
        exp_samples: []

  - name: stale data turns critical without the warning ending, and then both end
    interval: 1m
    input_series:
      - series: up{job="hedgewatch", instance="a"}
        values: 1x6
      - series: hedgewatch_ready{job="hedgewatch", instance="a"}
        values: 0x3 1x2
      - series: >-
          hedgewatch_alert_firing{job="hedgewatch", instance="a",
          position="main", alert="stale_data", severity="warning"}
        values: 1 1 stale _ 0 0 0
      - series: >-
          hedgewatch_alert_firing{job="hedgewatch", instance="a",
          position="main", alert="stale_data", severity="critical"}
        values: _ _ 1 1 stale
    promql_expr_test:
      - expr: count(ALERTS{alertname="HedgewatchStaleData", alertstate="firing"})
        eval_time: 1m
        exp_samples: [value: 1]
      - expr: count(ALERTS{alertname="HedgewatchStaleData", alertstate="firing"})
        eval_time: 3m
        exp_samples: [value: 2]
      - expr: count(ALERTS{alertname="HedgewatchStaleData", alertstate="firing"})
        eval_time: 4m
        exp_samples: []

  - name: a daemon that is down, but not one that restarts at once
    interval: 1m
    input_series:
      - series: up{job="hedgewatch", instance="a"}
        values: 1 0 1 0 0 1
      - series: hedgewatch_build_info{job="hedgewatch", instance="a"}
        values: 1 stale 1 stale _ 1
    promql_expr_test:
      - expr: count(ALERTS{alertname="HedgewatchDown", alertstate="firing"})
        eval_time: 1m
        exp_samples: []
      - expr: count(ALERTS{alertname="HedgewatchDown", alertstate="firing"})
        eval_time: 3m
        exp_samples: []
      - expr: count(ALERTS{alertname="HedgewatchDown", alertstate="firing"})
        eval_time: 4m
        exp_samples: [value: 1]
      - expr: count(ALERTS{alertname="HedgewatchDown", alertstate="firing"})
        eval_time: 5m
        exp_samples: []

  - name: another program on its port
    interval: 1m
    input_series:
      - series: up{job="hedgewatch", instance="a"}
        values: 1x2
    promql_expr_test:
      - expr: count(ALERTS{alertname="HedgewatchDown", alertstate="firing"})
        eval_time: 2m
        exp_samples: [value: 1]

  - name: three restarts in an hour
    interval: 1m
    input_series:
      - series: hedgewatch_start_timestamp_seconds{job="hedgewatch", instance="a"}
        values: 10 20 30 40x70
    promql_expr_test:
      - expr: count(ALERTS{alertname="HedgewatchRestarting", alertstate="firing"})
        eval_time: 2m
        exp_samples: []
      - expr: count(ALERTS{alertname="HedgewatchRestarting", alertstate="firing"})
        eval_time: 3m
        exp_samples: [value: 1]
      - expr: count(ALERTS{alertname="HedgewatchRestarting", alertstate="firing"})
        eval_time: 70m
        exp_samples: []

  - name: a stuck daemon, which then dies
    interval: 1m
    input_series:
      - series: up{job="hedgewatch", instance="a"}
        values: 1x14 0x14 1
      - series: hedgewatch_ready{job="hedgewatch", instance="a"}
        values: 1 0x13 stale _x14 1
    promql_expr_test:
      - expr: count(ALERTS{alertname="HedgewatchNotReady", alertstate="firing"})
        eval_time: 10m
        exp_samples: []
      - expr: count(ALERTS{alertname="HedgewatchNotReady", alertstate="firing"})
        eval_time: 11m
        exp_samples: [value: 1]
      - expr: count(ALERTS{alertname="HedgewatchNotReady", alertstate="firing"})
        eval_time: 29m
        exp_samples: [value: 1]
      - expr: count(ALERTS{alertname="HedgewatchNotReady", alertstate="firing"})
        eval_time: 30m
        exp_samples: []

  - name: no position, until some daemon has one
    interval: 1m
    input_series:
      - series: up{job="hedgewatch", instance="a"}
        values: 1x11 0x4 1x4
      - series: hedgewatch_positions{job="hedgewatch", instance="a"}
        values: 0x11 stale _x4 0x4
      - series: hedgewatch_positions{job="hedgewatch", instance="b"}
        values: _x19 1 1 1
    promql_expr_test:
      - expr: count(ALERTS{alertname="HedgewatchWatchingNothing", alertstate="firing"})
        eval_time: 9m
        exp_samples: []
      - expr: count(ALERTS{alertname="HedgewatchWatchingNothing", alertstate="firing"})
        eval_time: 10m
        exp_samples: [value: 1]
      - expr: count(ALERTS{alertname="HedgewatchWatchingNothing", alertstate="firing"})
        eval_time: 16m
        exp_samples: [value: 1]
      - expr: count(ALERTS{alertname="HedgewatchWatchingNothing", alertstate="firing"})
        eval_time: 19m
        exp_samples: []

  - name: a channel that fails before and after a restart
    interval: 1m
    input_series:
      - series: up{job="hedgewatch", instance="a"}
        values: 1 1 0x19 1x30
      - series: hedgewatch_channel_up{job="hedgewatch", instance="a", channel="ntfy"}
        values: 1 0 stale _x19 1x4 0x4 1x20
    promql_expr_test:
      - expr: count(ALERTS{alertname="HedgewatchDeliveryFailing", alertstate="firing"})
        eval_time: 0m
        exp_samples: []
      - expr: count(ALERTS{alertname="HedgewatchDeliveryFailing", alertstate="firing"})
        eval_time: 1m
        exp_samples: [value: 1]
      - expr: count(ALERTS{alertname="HedgewatchDeliveryFailing", alertstate="firing"})
        eval_time: 21m
        exp_samples: [value: 1]
      - expr: count(ALERTS{alertname="HedgewatchDeliveryFailing", alertstate="firing"})
        eval_time: 26m
        exp_samples: [value: 1]
      - expr: count(ALERTS{alertname="HedgewatchDeliveryFailing", alertstate="firing"})
        eval_time: 45m
        exp_samples: []

  - name: a database that is away, and then keeps the daemon from starting
    interval: 1m
    input_series:
      - series: up{job="hedgewatch", instance="a"}
        values: 1x2 0x9 1
      - series: hedgewatch_database_up{job="hedgewatch", instance="a"}
        values: 1 0 0 stale _x9 1
    promql_expr_test:
      - expr: count(ALERTS{alertname="HedgewatchDatabaseDown", alertstate="firing"})
        eval_time: 1m
        exp_samples: []
      - expr: count(ALERTS{alertname="HedgewatchDatabaseDown", alertstate="firing"})
        eval_time: 2m
        exp_samples: [value: 1]
      - expr: count(ALERTS{alertname="HedgewatchDatabaseDown", alertstate="firing"})
        eval_time: 12m
        exp_samples: [value: 1]
      - expr: count(ALERTS{alertname="HedgewatchDatabaseDown", alertstate="firing"})
        eval_time: 13m
        exp_samples: []

  - name: a range gives its drift, and a declared position its dates
    input_series:
      - series: hedgewatch_alert_firing{job="hedgewatch",position="x",alert="hedge_drift",severity="warning"}
        values: 1
      - series: hedgewatch_alert_firing{job="hedgewatch", position="x", alert="ltv_drift", severity="warning"}
        values: 1
      - series: hedgewatch_ltv_ratio{job="hedgewatch", position="x"}
        values: 0.5
      - series: hedgewatch_in_range_ratio{job="hedgewatch", position="x"}
        values: 0
      - series: hedgewatch_drift_ratio{job="hedgewatch", position="x", token="ETH"}
        values: 0.72
      - series: hedgewatch_holding_declared_timestamp_seconds{job="hedgewatch", position="x"}
        values: 1773878400
      - series: hedgewatch_loan_declared_timestamp_seconds{job="hedgewatch", position="x"}
        values: 1773964800
    alert_rule_test:
      - alertname: HedgewatchHedgeDrift
        eval_time: 0m
        exp_alerts:
          - exp_labels: {job: hedgewatch, position: x, alert: hedge_drift, severity: warning}
            exp_annotations:
              summary: "x: the hedge has drifted from its target"
              description: >-
                ETH's drift is 72%.
                The holding was declared at 2026-03-19 00:00:00 +0000 UTC.
                The loan was declared at 2026-03-20 00:00:00 +0000 UTC.
                hedgewatch's page says what to do.
      - alertname: HedgewatchLtvDrift
        eval_time: 0m
        exp_alerts:
          - exp_labels: {job: hedgewatch, position: x, alert: ltv_drift, severity: warning}
            exp_annotations:
              summary: "x: the LTV is far above its target"
              description: >-
                The LTV is 50%. The loan was declared at 2026-03-20 00:00:00 +0000 UTC.
                hedgewatch's page says what to do.
