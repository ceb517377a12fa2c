package org.gearsloth.engine.claim;

import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Consumer;
import java.util.stream.Collectors;
import org.gearsloth.engine.ledger.StoreLedger;
import org.gearsloth.engine.lifecycle.ChangeSet;
import org.gearsloth.engine.lifecycle.TaskTransactions;
import org.gearsloth.engine.model.FiredSpans;
import org.gearsloth.engine.model.Policy;
import org.gearsloth.engine.model.Ticket;
import org.gearsloth.engine.storage.Entries;
import org.gearsloth.engine.storage.Notes;
import org.gearsloth.engine.storage.Notes.Note;
import org.gearsloth.engine.storage.PlainQueues;
import org.gearsloth.store.Ended;
import org.gearsloth.store.Entry;
import org.gearsloth.store.Lane;
import org.gearsloth.store.Progress;
import org.gearsloth.store.Queues;
import org.gearsloth.store.Snapshot;
import org.gearsloth.task.internal.cron.Recurrence;
import org.gearsloth.task.internal.input.BadInputException;
import org.jspecify.annotations.Nullable;

/** What a runner looks after in one database, beside claims. Each job reads first, and writes only if it must. */
public final class Maintenance {
    private static final int PAGE = StoreLedger.BATCH_ROWS;

    /**
     * A delivery under way.
     *
     * @param ticket has the empty token if its controller is a program of its own
     * @param leaseEnd when its timeout would end, had a worker started it at once
     * @param doubtedAt when a runner failed to find it, or 0
     */
    public record Sent(Ticket ticket, long leaseEnd, long timeoutMillis, long doubtedAt) {}

    private final TaskTransactions books;
    private @Nullable Lane lastHeld;
    /** The policies at the start of this round over the held groups, and of the one before. */
    private Map<String, Policy> thisRound = Map.of();

    private Map<String, Policy> lastRound = Map.of();

    public Maintenance(TaskTransactions books) {
        this.books = books;
    }

    /** The fronts of the queues of the functions that are not paused. */
    public List<Queues.Head> heads() {
        return books.store().read(snapshot -> {
            List<Queues.Head> heads = PlainQueues.of(snapshot).heads();
            Set<String> paused = heads.isEmpty() ? Set.of() : snapshot.paused();
            return heads.stream()
                    .filter(head -> !paused.contains(head.function()))
                    .toList();
        });
    }

    /** Visits the deliveries under way, a page at a time. */
    public void forEachSent(Consumer<List<Sent>> visitor) {
        for (Entry last = null; ; ) {
            Entry after = last;
            List<Entry> page =
                    books.store().read(snapshot -> PlainQueues.of(snapshot).sent(Long.MAX_VALUE, after, PAGE));
            visitor.accept(page.stream()
                    .map(entry -> new Sent(
                            new Ticket(entry.id(), Entries.token(entry)),
                            entry.row().progress().due() - books.tuning().earlyMillis(),
                            Notes.of(entry).number(Note.TIMEOUT, 0),
                            Notes.of(entry).number(Note.DOUBTED, 0)))
                    .toList());
            if (page.size() < PAGE) {
                return;
            }
            last = page.get(PAGE - 1);
        }
    }

    /** Ends some of the tasks that have waited too long. Returns whether there may be more. */
    public boolean expire() {
        long next = books.store()
                .read(snapshot -> PlainQueues.of(snapshot).nextExpiry())
                .orElse(Long.MAX_VALUE);
        return next <= books.now()
                && books.write(changes -> {
                    List<Entry> expired = changes.queues().lockExpired(changes.now(), PAGE);
                    expired.forEach(entry -> expire(changes, entry));
                    return expired.size() == PAGE;
                });
    }

    /**
     * Looks over a page of the groups that have held tasks, for room that nothing announced: a limit was raised or
     * cleared, or a daemon of 1.0 ended a task. Returns whether it released any.
     */
    public boolean releaseHeld() {
        Map<Lane, Integer> room = books.store().read(this::heldWithRoom);
        return !room.isEmpty()
                && books.write(changes -> {
                    room.forEach(changes.groups()::release);
                    return true;
                });
    }

    /** Brings back the series that a step of the clock has left waiting beyond occurrences that they have not had. */
    public void rewindSeries() {
        for (String last = ""; ; ) {
            String after = last;
            List<Entry> page =
                    books.store().read(snapshot -> PlainQueues.of(snapshot).series(after, PAGE));
            long horizon = books.now() + books.tuning().earlyMillis();
            List<String> ahead = page.stream()
                    .filter(series -> FiredSpans.of(Notes.of(series)).reachesPast(horizon))
                    .map(Entry::id)
                    .toList();
            if (!ahead.isEmpty()) {
                books.write(changes -> {
                    changes.find(ahead).forEach(series -> rewind(changes, series));
                    return true;
                });
            }
            if (page.size() < PAGE) {
                return;
            }
            last = page.get(PAGE - 1).id();
        }
    }

    private static void expire(ChangeSet changes, Entry entry) {
        try {
            // The policy may have changed since.
            long expires = changes.terms(entry).expires(entry);
            if (expires != 0 && expires <= changes.now()) {
                changes.end(entry, Ended.Outcome.EXPIRED);
            } else {
                changes.update(
                        entry,
                        Entries.parked(entry, entry.marks().place(), entry.row().progress(), Notes.of(entry), expires));
            }
        } catch (BadInputException e) {
            ClaimBatch.failUnreadable(changes, entry, e);
        }
    }

    private Map<Lane, Integer> heldWithRoom(Snapshot snapshot) {
        Queues queues = PlainQueues.of(snapshot);
        if (lastHeld == null) {
            lastRound = thisRound;
            thisRound = books.policies(snapshot);
        }
        List<Lane> lanes = queues.heldLanes(lastHeld, PAGE);
        lastHeld = lanes.size() < PAGE ? null : lanes.get(PAGE - 1);
        Map<Lane, Integer> room = new HashMap<>();
        lanes.stream().collect(Collectors.groupingBy(Lane::function)).forEach((function, held) -> {
            int limit =
                    books.policies(snapshot).getOrDefault(function, Policy.NONE).groupConcurrency();
            int before = lastRound.getOrDefault(function, Policy.NONE).groupConcurrency();
            // While the function has a queue, a group's next task may be in it. Without a limit, none belongs here.
            if (limit == 0
                    || (before > 0 && limit > before)
                    || queues.heads(Set.of(function)).isEmpty()) {
                Map<String, Integer> sent = limit == 0 ? Map.of() : queues.countSent(function);
                int most = Math.max(1, 4 * PAGE / lanes.size());
                held.forEach(lane ->
                        room.put(lane, limit == 0 ? most : Math.min(most, limit - sent.getOrDefault(lane.group(), 0))));
            }
        });
        room.values().removeIf(count -> count <= 0);
        return room;
    }

    private static void rewind(ChangeSet changes, Entry series) {
        Progress was = series.row().progress();
        Recurrence recurrence = changes.terms(series).task().options().recurrence();
        long next = recurrence == null
                ? was.due()
                : FiredSpans.of(Notes.of(series))
                        .next(changes.now(), recurrence, series.row().firstDue())
                        .orElse(was.due());
        if (next < was.due()) {
            changes.update(series, Entries.with(series, was.withDue(next), Notes.of(series)));
        }
    }
}
