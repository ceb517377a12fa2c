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

      - alert: GearslothStalled
        expr: gearsloth_stalled_loops > 0
        for: 1m
        labels: {severity: critical}
        annotations:
          summary: "{{ $labels.instance }} cannot make progress. Its /healthz or log says why."

      # One task is sent even without a worker, so a function can be stuck and have no backlog.
      - alert: GearslothNoWorker
        expr: >
          max by (function) (gearsloth_function_tasks{phase=~"waiting|running"}) > 0
          and max by (function) (gearsloth_function_workers) == 0
          unless max by (function) (gearsloth_function_paused) == 1
        for: 5m
        labels: {severity: critical}
        annotations:
          summary: "{{ $labels.function }} has tasks due and no worker."

      - alert: GearslothBacklog
        expr: >
          max by (function) (gearsloth_function_oldest_waiting_seconds) > 300
          unless max by (function) (gearsloth_function_paused) == 1
        for: 5m
        labels: {severity: critical}
        annotations:
          summary: "{{ $labels.function }} is {{ $value | humanizeDuration }} behind. `gearsloth check` says why."

      # The second half is for a function that runs too seldom to have a rate.
      - alert: GearslothFailing
        expr: >
          sum by (function) (rate(gearsloth_function_deliveries_total{outcome="failed"}[10m]))
            > 0.1 * sum by (function) (rate(gearsloth_function_deliveries_total[10m]))
          or (max by (function) (gearsloth_function_tasks{phase="retrying"}) > 0
            unless sum by (function) (rate(gearsloth_function_deliveries_total{outcome="succeeded"}[10m])) > 0)
        for: 10m
        labels: {severity: warning}
        annotations:
          summary: "More than one delivery in ten of {{ $labels.function }} fails. The controller's log has the cause."

      - alert: GearslothDisabledTasks
        expr: max by (function) (gearsloth_function_tasks{phase="failed"}) > 0
        for: 5m
        labels: {severity: warning}
        annotations:
          summary: "Tasks of {{ $labels.function }} have failed for good. See `gearsloth list --phase failed`."

      - alert: GearslothMissedRuns
        expr: max by (function) (gearsloth_function_ended_last_hour{outcome="expired"}) > 0
        labels: {severity: warning}
        annotations:
          summary: "Tasks of {{ $labels.function }} expired before they could run. See `gearsloth list --phase expired`."

      - alert: GearslothRefusing
        expr: sum(rate(gearsloth_tasks_refused_total[5m])) > 0
        for: 10m
        labels: {severity: warning}
        annotations:
          summary: Clients' tasks are being refused. The injector's log has the causes.
