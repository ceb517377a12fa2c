-- Every transaction of release 1.1 depends on this column, so without it a daemon that was left running writes no more.
-- The table is of no further use, but an account may lack the right to drop it.
CREATE TABLE IF NOT EXISTS gearsloth_policies_version (id TINYINT NOT NULL PRIMARY KEY, version BIGINT NOT NULL);
ALTER TABLE gearsloth_policies_version CHANGE version unused BIGINT NOT NULL;

-- Links a record to its workflow, and to the task that went on in its place.
ALTER TABLE gearsloth_history ADD notes BLOB, ALGORITHM=INSTANT;
