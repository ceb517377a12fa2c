-- Every transaction of release 1.1 depends on this table, so without it a daemon that was left running writes no more.
DROP TABLE IF EXISTS gearsloth_policies_version;

-- Links a record to its workflow, and to the task that went on in its place.
ALTER TABLE gearsloth_history ADD COLUMN IF NOT EXISTS notes bytea;
