-- The tasks in words and in UTC, for people. Gearsloth itself does not read it.
CREATE VIEW IF NOT EXISTS DelayedTasks_overview AS SELECT
  id,
  func AS func_name,
  CASE
    WHEN substr(lane, 1, 1) IN ('L', 'R', 'W') THEN 'running'
    WHEN state = 2 THEN 'failed'
    WHEN lane <> '' OR due > 253402300799999 OR due <= (julianday('now') - 2440587.5) * 86400000 THEN 'waiting'
    WHEN state = 1 THEN 'retrying'
    ELSE 'scheduled'
  END AS phase,
  task_key,
  task_group,
  CASE priority WHEN 1 THEN 'high' WHEN -1 THEN 'low' ELSE 'normal' END AS priority,
  series = 1 AS is_series,
  CASE WHEN due <= 253402300799999 THEN strftime('%Y-%m-%d %H:%M:%f', due / 1000.0, 'unixepoch') END AS due_at,
  strftime('%Y-%m-%d %H:%M:%f', first_due / 1000.0, 'unixepoch') AS first_due_at,
  strftime('%Y-%m-%d %H:%M:%f', NULLIF(first_run, 0) / 1000.0, 'unixepoch') AS first_run_at,
  deliveries,
  last_error
FROM DelayedTasks WHERE state <> 3;
