-- Earlier formats filed some tasks where the index could not tell their phase. A note is a line that starts with a letter.

-- A task under a lease was on the timeline, where only a note "n" with its number of deliveries set a retrying one apart.
UPDATE gearsloth_tasks SET lane = 'L'::bytea || func, notes = E'l1\n'::bytea || COALESCE(notes, '')
WHERE id = ANY (ARRAY(SELECT id FROM gearsloth_tasks WHERE lane = '' AND state = 1)) AND lane || '' = '' AND state = 1
  AND position(convert_to(E'\nn' || deliveries || E'\n', 'UTF8') IN E'\n'::bytea || COALESCE(notes, '')) = 0;

-- Or it was among the deliveries to built-in controllers, with no token in a note "t".
UPDATE gearsloth_tasks SET lane = 'L'::bytea || func, notes = E'l1\n'::bytea || COALESCE(notes, '')
WHERE lane >= 'R' AND lane < 'S' AND position(E'\nt'::bytea IN E'\n'::bytea || COALESCE(notes, '')) = 0;

-- An occurrence that waits for the one before it, by a note "b", was due at the last time that a task can ask for.
UPDATE gearsloth_tasks SET due = due + 1
WHERE lane = '' AND due = 253402300799999 AND position(E'\nb'::bytea IN E'\n'::bytea || notes) > 0;
