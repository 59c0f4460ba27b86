apiVersion: 1

datasources:
  - name: Prometheus
    uid: hedgewatch-prometheus
    type: prometheus
    access: proxy
    url: http://prometheus:9090
    isDefault: true
    jsonData:
      timeInterval: 15s

  # For silences, under Alerting.
  - name: Alertmanager
    uid: hedgewatch-alertmanager
    type: alertmanager
    access: proxy
    url: http://alertmanager:9093
    jsonData:
      implementation: prometheus
