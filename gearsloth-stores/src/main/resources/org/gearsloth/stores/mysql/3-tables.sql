-- The tables of format 3. Each statement can be repeated.
-- Texts are binary, so that no collation applies.

-- The tasks that have not ended. docs/stores.md explains the columns.
-- by_due serves claims, lists and counts. A lane is a queue, and its first letter gives the phase.
CREATE TABLE IF NOT EXISTS gearsloth_tasks (
  id VARBINARY(40) NOT NULL PRIMARY KEY,
  func VARBINARY(512) NOT NULL,
  task_key VARBINARY(255),
  lane VARBINARY(513) NOT NULL,
  state TINYINT NOT NULL,
  due BIGINT NOT NULL,
  first_due BIGINT NOT NULL,
  first_run BIGINT NOT NULL,
  deliveries INT NOT NULL,
  remaining INT NOT NULL,
  last_error BLOB,
  size INT NOT NULL,
  task BLOB,
  large_task LONGBLOB,
  priority TINYINT NOT NULL DEFAULT 0,
  task_group VARBINARY(255),
  expires BIGINT NOT NULL DEFAULT 0,
  series TINYINT NOT NULL DEFAULT 0,
  notes BLOB,
  KEY by_due (lane, due, id, state, func),
  UNIQUE KEY by_key (task_key)
) ENGINE=InnoDB ROW_FORMAT=DYNAMIC;

-- Points to the few tasks that expire or recur, in place of two indexes over all tasks.
CREATE TABLE IF NOT EXISTS gearsloth_lookup (
  kind TINYINT NOT NULL,
  at BIGINT NOT NULL,
  id VARBINARY(40) NOT NULL,
  PRIMARY KEY (kind, at, id)
) ENGINE=InnoDB;

-- The functions that are paused.
CREATE TABLE IF NOT EXISTS gearsloth_paused (func VARBINARY(512) NOT NULL PRIMARY KEY) ENGINE=InnoDB;

-- Applications add tasks here, in their own transactions.
CREATE TABLE IF NOT EXISTS gearsloth_inbox (
  id BIGINT NOT NULL AUTO_INCREMENT PRIMARY KEY,
  task LONGTEXT CHARACTER SET utf8mb4 NOT NULL
) ENGINE=InnoDB;

-- A record of each task that has ended.
CREATE TABLE IF NOT EXISTS gearsloth_history (
  id VARBINARY(40) NOT NULL,
  func VARBINARY(512) NOT NULL,
  outcome TINYINT NOT NULL,
  finished BIGINT NOT NULL,
  size INT NOT NULL,
  batch INT NOT NULL,
  task_key VARBINARY(255),
  grp VARBINARY(255),
  series VARBINARY(40),
  first_due BIGINT NOT NULL,
  first_run BIGINT NOT NULL,
  run_millis BIGINT NOT NULL,
  deliveries INT NOT NULL,
  cut TINYINT NOT NULL,
  errors BLOB,
  notes BLOB,
  task MEDIUMBLOB,
  result MEDIUMBLOB,
  PRIMARY KEY (func, outcome, finished, id),
  UNIQUE KEY by_id (id)
) ENGINE=InnoDB ROW_FORMAT=DYNAMIC;

-- Finds records by what few of them have: a key, a series, a group or words to search.
CREATE TABLE IF NOT EXISTS gearsloth_history_tags (
  kind TINYINT NOT NULL,
  tag VARBINARY(255) NOT NULL,
  finished BIGINT NOT NULL,
  id VARBINARY(40) NOT NULL,
  func VARBINARY(512) NOT NULL,
  outcome TINYINT NOT NULL,
  words BLOB,
  PRIMARY KEY (kind, tag, finished, id)
) ENGINE=InnoDB ROW_FORMAT=DYNAMIC;

-- Running sums of the records, so that nothing has to count them.
CREATE TABLE IF NOT EXISTS gearsloth_history_counts (
  span BIGINT NOT NULL,
  func VARBINARY(512) NOT NULL,
  outcome TINYINT NOT NULL,
  slot TINYINT NOT NULL,
  records BIGINT NOT NULL,
  bytes BIGINT NOT NULL,
  oldest BIGINT NOT NULL,
  newest BIGINT NOT NULL,
  PRIMARY KEY (span, func, outcome, slot)
) ENGINE=InnoDB ROW_FORMAT=DYNAMIC;

-- Each function's policy, and the pace of its rate. The row is also the function's lock.
CREATE TABLE IF NOT EXISTS gearsloth_policies (
  func VARBINARY(512) NOT NULL PRIMARY KEY,
  pace BIGINT NOT NULL,
  policy BLOB NOT NULL
) ENGINE=InnoDB ROW_FORMAT=DYNAMIC;

-- A row for each group that has tasks waiting, has used some of its rate, or is paused.
CREATE TABLE IF NOT EXISTS gearsloth_groups (
  func VARBINARY(512) NOT NULL,
  grp VARBINARY(255) NOT NULL,
  lane VARBINARY(513) NOT NULL,
  due BIGINT NOT NULL,
  turn BIGINT NOT NULL,
  pace BIGINT NOT NULL,
  holder VARBINARY(40),
  PRIMARY KEY (func, grp),
  KEY by_turn (lane, due, turn)
) ENGINE=InnoDB ROW_FORMAT=DYNAMIC;

-- Rows that transactions lock. The version of "policies" tells the daemons to read those again.
CREATE TABLE IF NOT EXISTS gearsloth_locks (
  name VARBINARY(64) NOT NULL PRIMARY KEY,
  version BIGINT NOT NULL
) ENGINE=InnoDB;
INSERT IGNORE INTO gearsloth_locks (name, version) VALUES ('policies', 0), ('keys', 0), ('history', 0);

-- Says which format the database has.
CREATE TABLE IF NOT EXISTS gearsloth_meta (
  name VARBINARY(64) NOT NULL PRIMARY KEY,
  value VARBINARY(255) NOT NULL
) ENGINE=InnoDB;
