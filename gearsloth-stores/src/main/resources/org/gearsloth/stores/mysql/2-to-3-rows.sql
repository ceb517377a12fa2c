-- Earlier formats filed some tasks where the index could not tell their phase. A note is a line that starts with a letter.

-- A task under a lease was on the timeline, where only a note "n" with its number of deliveries set a retrying one apart.
UPDATE (SELECT DISTINCT id FROM gearsloth_tasks FORCE INDEX (by_due) WHERE lane = '' AND state = 1) AS sent
STRAIGHT_JOIN gearsloth_tasks FORCE INDEX (PRIMARY) ON gearsloth_tasks.id = sent.id
SET lane = CONCAT('L', func), notes = CONCAT('l1', X'0A', COALESCE(notes, ''))
WHERE lane = '' AND state = 1 AND INSTR(CONCAT(X'0A', COALESCE(notes, '')), CONCAT(X'0A', 'n', deliveries, X'0A')) = 0;

-- Or it was among the deliveries to built-in controllers, with no token in a note "t".
UPDATE gearsloth_tasks FORCE INDEX (by_due) SET lane = CONCAT('L', func), notes = CONCAT('l1', X'0A', COALESCE(notes, ''))
WHERE lane >= 'R' AND lane < 'S' AND INSTR(CONCAT(X'0A', COALESCE(notes, '')), CONCAT(X'0A', 't')) = 0;

-- An occurrence that waits for the one before it, by a note "b", was due at the last time that a task can ask for.
UPDATE gearsloth_tasks FORCE INDEX (by_due) SET due = due + 1
WHERE lane = '' AND due = 253402300799999 AND INSTR(CONCAT(X'0A', notes), CONCAT(X'0A', 'b')) > 0;
