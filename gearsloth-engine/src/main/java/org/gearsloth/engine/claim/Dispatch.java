package org.gearsloth.engine.claim;

import org.gearsloth.engine.lifecycle.ChangeSet;
import org.gearsloth.engine.model.EffectiveSettings;
import org.gearsloth.engine.model.Ticket;
import org.gearsloth.engine.storage.Entries;
import org.gearsloth.engine.storage.Notes;
import org.gearsloth.engine.storage.Notes.Note;
import org.gearsloth.engine.storage.Rows;
import org.gearsloth.store.Ended;
import org.gearsloth.store.Entry;
import org.gearsloth.store.Place;
import org.gearsloth.store.Progress;
import org.gearsloth.store.Row;
import org.gearsloth.store.State;
import org.gearsloth.task.internal.TaskFields;
import org.gearsloth.task.internal.TaskIds;
import org.gearsloth.task.internal.json.JsonBuilder;
import org.gearsloth.task.internal.time.Dates;

/**
 * One delivery that a runner has claimed, and must now send or give back.
 *
 * @param row the task's row before the claim
 * @param claimed its entry after the claim
 * @param token names the delivery if its controller is built in, and is otherwise empty
 * @param remaining the deliveries that were left before this one
 * @param expires when it expires, or 0
 */
public record Dispatch(
        Row row, Entry claimed, TaskFields task, String token, long timeoutMillis, int remaining, long expires) {
    private static final int ADDED_BYTES = 200;

    static Dispatch of(Entry entry, EffectiveSettings terms, String token, ChangeSet changes) {
        Progress was = entry.row().progress();
        long timeout = terms.timeoutMillis(was.deliveries());
        int remaining = terms.remaining(was);
        boolean last = remaining == 0 || remaining == 1;
        Progress progress = new Progress(
                last ? State.DISABLED : State.RUNNING,
                false,
                Rows.later(changes.horizon(), timeout),
                was.firstRun() == 0 ? changes.now() : was.firstRun(),
                was.deliveries() + 1,
                was.remaining() == Progress.UNLIMITED ? Progress.UNLIMITED : Math.max(0, was.remaining() - 1),
                was.lastError());
        Notes notes = Entries.notesAfterDelivery(entry);
        long fellDue = Entries.fellDue(entry);
        notes = fellDue == entry.row().firstDue() ? notes : notes.with(Note.FELL_DUE, fellDue);
        notes = token.isEmpty() ? notes : notes.with(Note.TIMEOUT, timeout).with(Note.TOKEN, token);
        // Any other lease simply ends on the timeline, where a controller may leave millions for hours.
        boolean tracked = !token.isEmpty() || last || terms.policy().hasLimits();
        Entry claimed = Entries.moved(entry, tracked ? Place.SENT : Place.TIMELINE, progress, notes);
        return new Dispatch(entry.row(), claimed, terms.task(), token, timeout, remaining, terms.expires(entry));
    }

    public Ticket ticket() {
        return new Ticket(row.id(), token);
    }

    /** Whether no job server can have an earlier job for this task. */
    public boolean isFirst() {
        return row.progress().firstRun() == 0;
    }

    /** Whether it is the first delivery once more, because that was given back. */
    public boolean isRepeat() {
        return !isFirst() && number() == 1;
    }

    /** Whether the ledger must hear at once that a worker has started it. Otherwise it hears after about a second. */
    public boolean reportsStart() {
        return TaskIds.seriesOf(row.id()) != null;
    }

    /** How much of the worker's result must be reported whole. A report with one byte more shows that it was cut. */
    public int resultBytes() {
        return Ended.MAX_BYTES;
    }

    /** Which delivery of its task this is, from 1. */
    public int number() {
        return claimed.row().progress().deliveries();
    }

    /** The task as its controller gets it. */
    public byte[] toJson(String controller) {
        boolean limited = remaining != Progress.UNLIMITED;
        // The controller has no database, and must know the lease to keep it.
        boolean ownLease = timeoutMillis != task.leaseMillis(TaskFields.DEFAULT_LEASE_MILLIS);
        JsonBuilder json = new JsonBuilder(task.json().size() + ADDED_BYTES)
                .putAll(task.json(), name -> switch (name) {
                    case "id", "controller", "at", "first_run" -> true;
                    case "runner_retry_count" -> limited;
                    case "runner_retry_timeout" -> ownLease;
                    default -> false;
                })
                .put("id", row.id())
                .put("controller", controller)
                .put("at", Dates.format(row.firstDue()))
                .put("first_run", Dates.format(claimed.row().progress().firstRun()));
        if (limited) {
            json.put("runner_retry_count", remaining);
        }
        if (ownLease) {
            json.putSeconds("runner_retry_timeout", timeoutMillis);
        }
        return json.toBytes();
    }
}
