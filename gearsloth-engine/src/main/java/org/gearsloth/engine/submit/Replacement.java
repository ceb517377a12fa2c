package org.gearsloth.engine.submit;

import java.util.Arrays;
import java.util.List;
import java.util.Set;
import org.gearsloth.engine.ledger.Edits;
import org.gearsloth.engine.ledger.Occurrences;
import org.gearsloth.engine.lifecycle.ChangeSet;
import org.gearsloth.engine.model.FiredSpans;
import org.gearsloth.engine.storage.Entries;
import org.gearsloth.engine.storage.Notes;
import org.gearsloth.store.Entry;
import org.gearsloth.task.internal.TaskFields;
import org.gearsloth.task.internal.cron.Recurrence;
import org.gearsloth.task.internal.input.BadInputException;
import org.jspecify.annotations.Nullable;

/** Ends a task whose key another takes. A series that keeps its schedule loses no run by that. */
final class Replacement {
    private Replacement() {}

    /** Returns the new task's entry, for the caller to insert. */
    static Entry of(ChangeSet changes, Entry old, Entry fresh, TaskFields task) {
        Recurrence recurrence = task.options().recurrence();
        TaskFields earlier = recurrence == null ? null : read(changes, old);
        Recurrence before = earlier == null ? null : earlier.options().recurrence();
        if (recurrence == null || earlier == null || before == null || !recurrence.sameAs(before)) {
            Edits.cancel(changes, old, Set.of());
            return fresh;
        }
        List<Entry> open = changes.occurrences().open(old);
        long due = old.row().progress().due();
        if (!Arrays.equals(earlier.json().utf8(), task.json().utf8())) {
            // Those occurrences would run the old task, so the new series makes up for one that has not started.
            for (Entry occurrence : open) {
                due = changes.occurrences().isWaiting(occurrence)
                        ? Math.min(due, occurrence.row().firstDue())
                        : due;
            }
            open = List.of();
        }
        List<String> spared = open.stream().map(Entry::id).toList();
        Edits.cancel(changes, old, Set.copyOf(spared));
        for (Entry occurrence : changes.find(spared)) {
            changes.update(
                    occurrence, Entries.with(occurrence, Notes.of(occurrence).with(Notes.Note.HEIR, fresh.id())));
        }
        return Entries.of(
                fresh.id(),
                task,
                old.row().firstDue(),
                fresh.row().progress().withDue(due),
                Occurrences.withOpen(FiredSpans.of(Notes.of(old)).noteIn(Notes.NONE), open));
    }

    private static @Nullable TaskFields read(ChangeSet changes, Entry entry) {
        try {
            return changes.terms(entry).task();
        } catch (BadInputException e) {
            return null;
        }
    }
}
