# Prometheus alert rules for daemons that run with --metrics and are scraped as the job "gearsloth".
groups:
  - name: gearsloth
    rules:
      - alert: GearslothDown
        expr: up{job="gearsloth"} == 0
        for: 2m
        labels: {severity: critical}
        annotations:
          summary: "{{ $labels.instance }} does not answer."

      - alert: GearslothJobServerLost
        expr: gearsloth_job_server_up == 0
        for: 2m
        labels: {severity: warning}
        annotations:
          summary: "{{ $labels.instance }} cannot reach the job server {{ $labels.server }}."

      - alert: GearslothDatabaseLost
        expr: gearsloth_database_up == 0
        for: 1m
        labels: {severity: critical}
        annotations:
          summary: "{{ $labels.instance }} cannot use the database {{ $labels.database }}. Its /healthz or log says why."

      - alert: GearslothBacklog
        expr: max(gearsloth_oldest_overdue_seconds) > 60 or min(deriv(gearsloth_overdue_tasks[10m])) > 1
        for: 5m
        labels: {severity: critical}
        annotations:
          summary: Due tasks are not being run. Run `gearsloth check`.

      - alert: GearslothLate
        expr: histogram_quantile(0.99, sum by (le) (rate(gearsloth_lateness_seconds_bucket[5m]))) > 1
        for: 10m
        labels: {severity: warning}
        annotations:
          summary: More than one task in a hundred starts over a second late.

      - alert: GearslothRefusing
        expr: sum(rate(gearsloth_tasks_refused_total[5m])) > 0
        for: 10m
        labels: {severity: warning}
        annotations:
          summary: Clients' tasks are being refused. An injector with -v logs the causes.

      - alert: GearslothFailing
        expr: sum(rate(gearsloth_tasks_failed_total[10m])) > 0.1 * sum(rate(gearsloth_tasks_sent_total[10m]))
        for: 10m
        labels: {severity: warning}
        annotations:
          summary: More than one delivery in ten fails.

      - alert: GearslothDisabledTasks
        expr: max(gearsloth_stored_tasks{state="disabled"}) > 0
        for: 30m
        labels: {severity: warning}
        annotations:
          summary: Some tasks have run out of retries. See `gearsloth list --state disabled`.
