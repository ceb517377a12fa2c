-- The tasks in words and in UTC, for people. Gearsloth itself does not read it.
CREATE SQL SECURITY INVOKER VIEW gearsloth_overview AS SELECT
  CONVERT(id USING utf8mb4) AS id,
  CONVERT(func USING utf8mb4) AS func_name,
  CASE
    WHEN LEFT(lane, 1) IN ('L', 'R', 'W') THEN 'running'
    WHEN state = 2 THEN 'failed'
    WHEN lane <> '' OR due > 253402300799999 OR due <= UNIX_TIMESTAMP(NOW(3)) * 1000 THEN 'waiting'
    WHEN state = 1 THEN 'retrying'
    ELSE 'scheduled'
  END AS phase,
  CONVERT(task_key USING utf8mb4) AS task_key,
  CONVERT(task_group USING utf8mb4) AS task_group,
  CASE priority WHEN 1 THEN 'high' WHEN -1 THEN 'low' ELSE 'normal' END AS priority,
  series = 1 AS is_series,
  CASE WHEN due <= 253402300799999 THEN TIMESTAMP '1970-01-01 00:00:00' + INTERVAL due * 1000 MICROSECOND END AS due_at,
  TIMESTAMP '1970-01-01 00:00:00' + INTERVAL first_due * 1000 MICROSECOND AS first_due_at,
  TIMESTAMP '1970-01-01 00:00:00' + INTERVAL NULLIF(first_run, 0) * 1000 MICROSECOND AS first_run_at,
  deliveries,
  CONVERT(last_error USING utf8mb4) AS last_error
FROM gearsloth_tasks WHERE state <> 3;
