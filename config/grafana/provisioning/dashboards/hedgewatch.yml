apiVersion: 1

providers:
  - name: hedgewatch
    type: file
    options:
      path: /etc/grafana/dashboards
