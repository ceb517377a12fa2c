-- Format 2 adds these columns to the tasks of release 1.0. Its further tables are in 3-tables.sql.
ALTER TABLE gearsloth_tasks
  ADD priority TINYINT NOT NULL DEFAULT 0,
  ADD task_group VARBINARY(255),
  ADD expires BIGINT NOT NULL DEFAULT 0,
  ADD series TINYINT NOT NULL DEFAULT 0,
  ADD notes BLOB, ALGORITHM=INSTANT;
