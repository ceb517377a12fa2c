-- The tables of format 3. Each statement can be repeated.
-- DelayedTasks stands for the option table_name.

-- The tasks that have not ended. docs/stores.md explains the columns.
CREATE TABLE IF NOT EXISTS DelayedTasks (
  id TEXT NOT NULL UNIQUE,
  func TEXT NOT NULL,
  task_key TEXT,
  lane TEXT NOT NULL,
  state INTEGER NOT NULL,
  due INTEGER NOT NULL,
  first_due INTEGER NOT NULL,
  first_run INTEGER NOT NULL,
  deliveries INTEGER NOT NULL,
  remaining INTEGER NOT NULL,
  last_error TEXT,
  priority INTEGER NOT NULL DEFAULT 0,
  task_group TEXT,
  expires INTEGER NOT NULL DEFAULT 0,
  series INTEGER NOT NULL DEFAULT 0,
  notes TEXT,
  size INTEGER NOT NULL,
  task BLOB,
  large_task BLOB
);
CREATE UNIQUE INDEX IF NOT EXISTS DelayedTasks_by_key ON DelayedTasks (task_key) WHERE task_key IS NOT NULL;

-- The one index that serves claims, lists and counts. A lane is a queue, and its first letter gives the phase.
CREATE INDEX IF NOT EXISTS DelayedTasks_by_due ON DelayedTasks (lane, due, id, state, func);

-- Points to the few tasks that expire or recur, in place of two indexes over all tasks.
CREATE TABLE IF NOT EXISTS DelayedTasks_lookup (
  kind INTEGER NOT NULL,
  at INTEGER NOT NULL,
  id TEXT NOT NULL,
  PRIMARY KEY (kind, at, id)
) WITHOUT ROWID;

-- The functions that are paused.
CREATE TABLE IF NOT EXISTS DelayedTasks_paused (func TEXT NOT NULL PRIMARY KEY);

-- Applications add tasks here, in their own transactions.
CREATE TABLE IF NOT EXISTS gearsloth_inbox (id INTEGER PRIMARY KEY, task TEXT NOT NULL);

-- A record of each task that has ended.
CREATE TABLE IF NOT EXISTS DelayedTasks_history (
  id TEXT NOT NULL,
  func TEXT NOT NULL,
  outcome INTEGER NOT NULL,
  finished INTEGER NOT NULL,
  size INTEGER NOT NULL,
  batch INTEGER NOT NULL,
  task_key TEXT,
  grp TEXT,
  series TEXT,
  first_due INTEGER NOT NULL,
  first_run INTEGER NOT NULL,
  run_millis INTEGER NOT NULL,
  deliveries INTEGER NOT NULL,
  cut INTEGER NOT NULL,
  errors TEXT,
  notes TEXT,
  task BLOB,
  result BLOB
);
CREATE UNIQUE INDEX IF NOT EXISTS DelayedTasks_history_by_id ON DelayedTasks_history (id);
CREATE INDEX IF NOT EXISTS DelayedTasks_history_by_end ON DelayedTasks_history (func, outcome, finished, id);

-- Finds records by what few of them have: a key, a series, a group or words to search.
CREATE TABLE IF NOT EXISTS DelayedTasks_history_tags (
  kind INTEGER NOT NULL,
  tag TEXT NOT NULL,
  finished INTEGER NOT NULL,
  id TEXT NOT NULL,
  func TEXT NOT NULL,
  outcome INTEGER NOT NULL,
  words BLOB,
  PRIMARY KEY (kind, tag, finished, id)
) WITHOUT ROWID;

-- Running sums of the records, so that nothing has to count them.
CREATE TABLE IF NOT EXISTS DelayedTasks_history_counts (
  span INTEGER NOT NULL,
  func TEXT NOT NULL,
  outcome INTEGER NOT NULL,
  slot INTEGER NOT NULL,
  records INTEGER NOT NULL,
  bytes INTEGER NOT NULL,
  oldest INTEGER NOT NULL,
  newest INTEGER NOT NULL,
  PRIMARY KEY (span, func, outcome, slot)
) WITHOUT ROWID;

-- Each function's policy, and the pace of its rate. The row is also the function's lock.
CREATE TABLE IF NOT EXISTS DelayedTasks_policies (
  func TEXT NOT NULL PRIMARY KEY,
  pace INTEGER NOT NULL,
  policy TEXT NOT NULL
);

-- A row for each group that has tasks waiting, has used some of its rate, or is paused.
CREATE TABLE IF NOT EXISTS DelayedTasks_groups (
  func TEXT NOT NULL,
  grp TEXT NOT NULL,
  lane TEXT NOT NULL,
  due INTEGER NOT NULL,
  turn INTEGER NOT NULL,
  pace INTEGER NOT NULL,
  holder TEXT,
  PRIMARY KEY (func, grp)
) WITHOUT ROWID;
CREATE INDEX IF NOT EXISTS DelayedTasks_groups_by_turn ON DelayedTasks_groups (lane, due, turn);

-- The version of "policies" tells the daemons to read those again. With one writer at a time, nothing is locked here.
CREATE TABLE IF NOT EXISTS DelayedTasks_locks (name TEXT NOT NULL PRIMARY KEY, version INTEGER NOT NULL);

-- Says which format the database has.
CREATE TABLE IF NOT EXISTS DelayedTasks_meta (name TEXT NOT NULL PRIMARY KEY, value TEXT NOT NULL);
