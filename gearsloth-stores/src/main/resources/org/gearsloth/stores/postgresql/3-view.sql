-- The tasks in words and in UTC, for people. Gearsloth itself does not read it.
CREATE OR REPLACE VIEW gearsloth_overview AS SELECT
  convert_from(id, 'UTF8') AS id,
  convert_from(func, 'UTF8') AS func_name,
  CASE
    WHEN substr(lane, 1, 1) IN ('L', 'R', 'W') THEN 'running'
    WHEN state = 2 THEN 'failed'
    WHEN lane <> '' OR due > 253402300799999 OR due <= extract(epoch FROM now()) * 1000 THEN 'waiting'
    WHEN state = 1 THEN 'retrying'
    ELSE 'scheduled'
  END AS phase,
  CASE WHEN position(E'\\x00'::bytea IN task_key) > 0 THEN encode(task_key, 'escape')
    ELSE convert_from(task_key, 'UTF8') END AS task_key,
  CASE WHEN position(E'\\x00'::bytea IN task_group) > 0 THEN encode(task_group, 'escape')
    ELSE convert_from(task_group, 'UTF8') END AS task_group,
  CASE priority WHEN 1 THEN 'high' WHEN -1 THEN 'low' ELSE 'normal' END AS priority,
  series = 1 AS is_series,
  CASE WHEN due <= 253402300799999 THEN to_timestamp(due / 1000.0) END AS due_at,
  to_timestamp(first_due / 1000.0) AS first_due_at,
  to_timestamp(NULLIF(first_run, 0) / 1000.0) AS first_run_at,
  deliveries,
  CASE WHEN position(E'\\x00'::bytea IN last_error) > 0 THEN encode(last_error, 'escape')
    ELSE convert_from(last_error, 'UTF8') END AS last_error
FROM gearsloth_tasks WHERE state <> 3;
