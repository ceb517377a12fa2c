-- Earlier formats filed some tasks where the index could not tell their phase. A note is a line that starts with a letter.

-- A task under a lease was on the timeline, where only a note "n" with its number of deliveries set a retrying one apart.
UPDATE DelayedTasks INDEXED BY DelayedTasks_by_due SET lane = 'L' || func, notes = 'l1' || char(10) || COALESCE(notes, '')
WHERE lane = '' AND state = 1 AND instr(char(10) || COALESCE(notes, ''), char(10) || 'n' || deliveries || char(10)) = 0;

-- Or it was among the deliveries to built-in controllers, with no token in a note "t".
UPDATE DelayedTasks SET lane = 'L' || func, notes = 'l1' || char(10) || COALESCE(notes, '')
WHERE lane >= 'R' AND lane < 'S' AND instr(char(10) || COALESCE(notes, ''), char(10) || 't') = 0;

-- An occurrence that waits for the one before it, by a note "b", was due at the last time that a task can ask for.
UPDATE DelayedTasks SET due = due + 1
WHERE lane = '' AND due = 253402300799999 AND instr(char(10) || notes, char(10) || 'b') > 0;
