-- Format 2 adds these columns to the tasks of release 1.0. Its further tables are in 3-tables.sql.
ALTER TABLE DelayedTasks ADD COLUMN priority INTEGER NOT NULL DEFAULT 0;
ALTER TABLE DelayedTasks ADD COLUMN task_group TEXT;
ALTER TABLE DelayedTasks ADD COLUMN expires INTEGER NOT NULL DEFAULT 0;
ALTER TABLE DelayedTasks ADD COLUMN series INTEGER NOT NULL DEFAULT 0;
ALTER TABLE DelayedTasks ADD COLUMN notes TEXT;
