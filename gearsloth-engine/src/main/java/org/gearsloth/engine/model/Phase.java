package org.gearsloth.engine.model;

import java.util.Locale;
import org.gearsloth.engine.storage.Entries;
import org.gearsloth.engine.storage.Notes;
import org.gearsloth.store.Ended;
import org.gearsloth.store.Entry;
import org.gearsloth.store.Progress;
import org.gearsloth.store.State;

/** Where a task stands, as people are shown it. */
public enum Phase {
    SCHEDULED,
    WAITING,
    RUNNING,
    RETRYING,
    FAILED,
    SUCCEEDED,
    CANCELLED,
    EXPIRED,
    SKIPPED,
    UNKNOWN;

    public static Phase of(Entry entry, long now) {
        Progress progress = entry.row().progress();
        if (Entries.isRunning(entry, now)) {
            return RUNNING;
        }
        if (!progress.state().isLive()) {
            return FAILED;
        }
        if (progress.due() <= now || Notes.of(entry).has(Notes.Note.BEHIND)) {
            return WAITING;
        }
        return progress.state() == State.RUNNING ? RETRYING : SCHEDULED;
    }

    public static Phase of(Ended.Outcome outcome) {
        return valueOf(outcome.name());
    }

    /** Whether nothing more will happen to the task by itself. */
    public boolean isOver() {
        return compareTo(FAILED) >= 0;
    }

    public String word() {
        return name().toLowerCase(Locale.ROOT);
    }
}
