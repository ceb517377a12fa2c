package org.gearsloth.engine.lifecycle;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.function.Consumer;
import org.gearsloth.engine.ledger.Groups;
import org.gearsloth.engine.ledger.Occurrences;
import org.gearsloth.engine.ledger.Outlook;
import org.gearsloth.engine.model.EffectiveSettings;
import org.gearsloth.engine.model.Policy;
import org.gearsloth.engine.model.Randomness;
import org.gearsloth.engine.model.Report;
import org.gearsloth.engine.model.StoreSettings;
import org.gearsloth.engine.storage.Entries;
import org.gearsloth.engine.storage.Notes;
import org.gearsloth.engine.storage.PlainQueues;
import org.gearsloth.engine.storage.Records;
import org.gearsloth.engine.storage.Rows;
import org.gearsloth.store.Ended;
import org.gearsloth.store.Ended.Outcome;
import org.gearsloth.store.Entry;
import org.gearsloth.store.Place;
import org.gearsloth.store.Progress;
import org.gearsloth.store.Queues;
import org.gearsloth.store.Row;
import org.gearsloth.store.State;
import org.gearsloth.store.Transaction;
import org.gearsloth.task.internal.TaskFields;
import org.gearsloth.task.internal.input.BadInputException;
import org.jspecify.annotations.Nullable;

/**
 * The writes of one transaction, gathered into batches. Whatever follows from a change follows here, so that no way of
 * ending a task can forget its record, its group or its series.
 */
public final class ChangeSet {
    private final Transaction store;
    private final Queues queues;
    private final StoreSettings tuning;
    private final Map<String, Policy> policies;
    private final long now;
    private final Randomness chance;
    private final Map<String, Entry> inserts = new LinkedHashMap<>();
    private final Map<String, Entry> updates = new LinkedHashMap<>();
    private final List<String> deletes = new ArrayList<>();
    private final Map<String, Ended> records = new LinkedHashMap<>();
    private final Groups groups = new Groups(this);
    private final Occurrences occurrences = new Occurrences(this);
    private final Outlook outlook = new Outlook(this);

    /** The new tasks as their injector has read them, by id. */
    private final Map<String, TaskFields> parsed = new HashMap<>();

    private final Set<String> woken = new HashSet<>();
    private long earliest = Long.MAX_VALUE;

    ChangeSet(Transaction store, StoreSettings tuning, Map<String, Policy> policies, long now, Randomness chance) {
        this.store = store;
        this.tuning = tuning;
        this.policies = policies;
        this.now = now;
        this.chance = chance;
        queues = PlainQueues.of(store);
    }

    public Transaction store() {
        return store;
    }

    public Queues queues() {
        return queues;
    }

    public Groups groups() {
        return groups;
    }

    public Occurrences occurrences() {
        return occurrences;
    }

    public Outlook outlook() {
        return outlook;
    }

    public long now() {
        return now;
    }

    public String newId() {
        return chance.ids().apply(now);
    }

    /** The latest due time that may be sent now. */
    public long horizon() {
        return now + tuning.earlyMillis();
    }

    public Policy policy(String function) {
        return policies.getOrDefault(function, Policy.NONE);
    }

    /** Throws {@link BadInputException} if the stored task cannot be read. */
    public EffectiveSettings terms(Entry entry) {
        TaskFields known = parsed.get(entry.id());
        return terms(entry, known != null ? known : TaskFields.parse(Rows.task(store, entry.row())));
    }

    public EffectiveSettings terms(Entry entry, TaskFields task) {
        return new EffectiveSettings(task, policy(entry.row().function()), tuning, chance);
    }

    /** The entries as this transaction has left them so far. */
    public List<Entry> find(List<String> ids) {
        List<Entry> found = new ArrayList<>();
        for (Entry stored : ids.isEmpty() ? List.<Entry>of() : queues.find(ids)) {
            if (!deletes.contains(stored.id())) {
                found.add(updates.getOrDefault(stored.id(), stored));
            }
        }
        ids.stream().map(inserts::get).filter(Objects::nonNull).forEach(found::add);
        return found;
    }

    public void insert(Entry entry) {
        inserts.put(entry.id(), entry);
    }

    public void insert(Entry entry, TaskFields task) {
        insert(entry);
        parsed.put(entry.id(), task);
    }

    public void update(Entry before, Entry after) {
        (inserts.containsKey(after.id()) ? inserts : updates).put(after.id(), after);
        noteDeparture(before, after.marks().place());
    }

    /** Removes a row and leaves no record. */
    public void delete(Entry entry) {
        drop(entry);
        noteDeparture(entry, Place.TIMELINE);
    }

    /** Puts another row in the place of one, for a change to more than its progress and marks. */
    public void rewrite(Entry before, Entry after) {
        drop(before);
        insert(after);
        noteDeparture(before, after.marks().place());
    }

    /** Ends a task whose row this transaction has deleted already. */
    public void succeeded(Entry deleted, Report.Done done) {
        record(deleted, Outcome.SUCCEEDED, done);
        noteDeparture(deleted, Place.TIMELINE);
    }

    public void succeed(Entry entry, Report.Done done) {
        record(entry, Outcome.SUCCEEDED, done);
        if (done.token().isEmpty() || done.token().equals(Entries.token(entry))) {
            delete(entry);
        } else {
            // It is the late success of an earlier delivery.
            retire(entry);
        }
    }

    /** Ends a task that did not run to its end. */
    public void end(Entry entry, Outcome outcome) {
        record(entry, outcome, null);
        retire(entry);
    }

    private void retire(Entry entry) {
        if (!Entries.token(entry).isEmpty() && policy(entry.row().function()).hasLimits()) {
            // A worker may have it, so its place stays taken until its controller reports.
            Row row = entry.row();
            Progress hidden = row.progress().withState(State.STAGED);
            rewrite(
                    entry,
                    new Entry(
                            new Row(row.id(), row.function(), null, row.firstDue(), 0, new byte[0], hidden),
                            entry.marks()));
        } else {
            delete(entry);
        }
    }

    /** Keeps a task, whose last error says why, as one that has failed for good. */
    public void fail(Entry entry) {
        Progress progress = entry.row().progress();
        record(entry, Outcome.FAILED, null);
        update(
                entry,
                Entries.moved(
                        entry,
                        Place.TIMELINE,
                        progress.withState(State.DISABLED).withDue(now),
                        Entries.notesAfterDelivery(entry)
                                .with(Notes.Note.FAILED_DELIVERY, progress.deliveries())
                                .with(Notes.Note.FAILED_AT, now)));
    }

    /** Records the end of a task, which need never have had a row. */
    public void record(Entry entry, Outcome outcome, Report.@Nullable Done done) {
        occurrences.ended(entry, outcome);
        if (tuning.retention() != null
                && policy(entry.row().function()).history()
                && store.history().isPresent()) {
            records.put(entry.id(), Records.of(entry, Rows.task(store, entry.row()), outcome, done, now));
        }
    }

    /** Writes what has gathered, so that the store's answers include it. */
    public void flush() {
        write();
        if (occurrences.settle()) {
            write();
        }
        if (groups.refill()) {
            write();
        }
    }

    /**
     * The new rows that are due, which a claim can take before they are written. If stored rows have changed too, all is
     * written, since the claim must see that.
     */
    public List<Entry> dueInserts() {
        if (!updates.isEmpty() || !deletes.isEmpty() || !records.isEmpty()) {
            flush();
        }
        return inserts.values().stream()
                .filter(entry -> entry.marks().place() != Place.HELD
                        && entry.row().progress().state().isLive()
                        && entry.row().progress().due() <= horizon())
                .toList();
    }

    public Wakeup wakeup() {
        return new Wakeup(earliest, woken);
    }

    private void write() {
        outlook.forget();
        if (!deletes.isEmpty()) {
            store.delete(List.copyOf(deletes));
            deletes.clear();
        }
        updates.values().forEach(this::noteArrival);
        inserts.values().forEach(this::noteArrival);
        drain(updates, queues::update);
        drain(inserts, queues::insert);
        drain(records, batch -> store.history().orElseThrow().add(batch));
    }

    private static <T> void drain(Map<String, T> batch, Consumer<List<T>> writer) {
        if (!batch.isEmpty()) {
            writer.accept(List.copyOf(batch.values()));
            batch.clear();
        }
    }

    private void drop(Entry entry) {
        if (inserts.remove(entry.id()) == null) {
            updates.remove(entry.id());
            deletes.add(entry.id());
        }
    }

    private void noteArrival(Entry entry) {
        Progress progress = entry.row().progress();
        if (entry.marks().place() == Place.WAITING) {
            woken.add(entry.row().function());
        } else if (entry.marks().place() == Place.TIMELINE && progress.state().isLive()) {
            earliest = Math.min(earliest, progress.due());
        }
    }

    private void noteDeparture(Entry before, Place after) {
        Place place = before.marks().place();
        if (place == Place.SENT
                && after != Place.SENT
                && policy(before.row().function()).hasLimits()) {
            woken.add(before.row().function());
        }
        if (place == Place.SENT ? after != Place.SENT : place == Place.WAITING && after == Place.TIMELINE) {
            groups.vacated(before.lane());
        }
    }
}
