package org.gearsloth.engine.claim;

import static java.util.Objects.requireNonNull;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.gearsloth.engine.claim.Demand.Route;
import org.gearsloth.engine.ledger.StoreLedger;
import org.gearsloth.engine.lifecycle.ChangeSet;
import org.gearsloth.engine.model.EffectiveSettings;
import org.gearsloth.engine.storage.Entries;
import org.gearsloth.engine.storage.Notes;
import org.gearsloth.gearman.Priority;
import org.gearsloth.store.Ended;
import org.gearsloth.store.Entry;
import org.gearsloth.store.Marks;
import org.gearsloth.store.Place;
import org.gearsloth.store.Progress;
import org.gearsloth.store.Queues;
import org.gearsloth.store.Row;
import org.gearsloth.store.State;
import org.gearsloth.task.internal.TaskFields;
import org.gearsloth.task.internal.cron.Recurrence;
import org.gearsloth.task.internal.input.BadInputException;
import org.jspecify.annotations.Nullable;

/**
 * One function's part in a claim. Its tasks that have just fallen due line up with the front of its queues; as many as
 * the window admits are sent, and the others wait.
 */
final class FunctionClaim {
    private static final Comparator<Candidate> ORDER = Comparator.<Candidate, Priority>comparing(
                    candidate -> candidate.entry.marks().priority())
            .thenComparingLong(Candidate::place)
            .thenComparing(candidate -> candidate.entry.id());

    /**
     * @param task null until it is needed, if it is large or cannot be read
     * @param unseenFollow whether tasks that this claim has not read come next in line
     */
    private record Candidate(
            Entry entry, long place, @Nullable TaskFields task, boolean unseenFollow) {}

    private final String function;
    private final ChangeSet changes;
    private final Demand demand;
    private final Admission window;
    private final ClaimBatch.Load load;
    private final List<Candidate> line = new ArrayList<>();
    private final Map<String, Integer> queuedByGroup = new HashMap<>();
    private @Nullable Candidate firstOfOthers;
    private boolean hasQueue;
    private boolean sent;
    private boolean passed;

    /** Once a task has to wait, those after it must too. */
    private boolean closed;

    FunctionClaim(String function, ChangeSet changes, Demand demand, Admission window, ClaimBatch.Load load) {
        this.function = function;
        this.changes = changes;
        this.demand = demand;
        this.window = window;
        this.load = load;
    }

    /**
     * {@code edge} is the last row that the claim has read of the timeline, if more are due there. A queue is then served
     * only that far, or it could pass them. One that has no part in the flood is served until {@code cleared}.
     */
    void gather(List<Entry> arrivals, @Nullable Row edge, long cleared, List<Queues.Head> heads) {
        arrivals.forEach(entry -> line.add(candidate(entry, false)));
        hasQueue = !heads.isEmpty();
        for (Queues.Head head : heads) {
            if (head.due() <= changes.horizon() && !window.isPaused()) {
                Priority priority = head.priority();
                if (edge == null) {
                    line.addAll(front(priority, changes.horizon()));
                } else if (cleared >= edge.progress().due()
                        && arrivals.stream().noneMatch(entry -> entry.marks().priority() == priority)) {
                    line.addAll(front(priority, Math.min(cleared, changes.horizon())));
                } else {
                    front(priority, edge.progress().due()).stream()
                            .filter(candidate -> Row.BY_DUE.compare(candidate.entry.row(), edge) < 0)
                            .forEach(line::add);
                }
            }
        }
        line.sort(ORDER);
    }

    /** Sends nothing that comes after any of these tasks, which are in another runner's hands. */
    void yieldTo(List<Entry> others) {
        firstOfOthers = others.stream()
                .map(entry -> new Candidate(entry, Entries.fellDue(entry), null, false))
                .min(ORDER)
                .orElse(null);
    }

    void take() {
        for (Candidate candidate : line) {
            closed |= firstOfOthers != null && ORDER.compare(candidate, firstOfOthers) > 0;
            Entry entry = candidate.entry;
            if (load.bytes > 0 && load.bytes + entry.row().size() > StoreLedger.BATCH_BYTES) {
                load.cutShort = true;
                passed = true;
                break;
            }
            try {
                TaskFields task = candidate.task;
                if (task == null) {
                    load.bytes += entry.row().size();
                    task = changes.terms(entry).task();
                    entry = marked(entry, task);
                }
                decide(entry, task);
            } catch (BadInputException e) {
                ClaimBatch.failUnreadable(changes, entry, e);
                load.disabled++;
                passed = true;
            }
            closed |= candidate.unseenFollow;
        }
        window.newPace()
                .ifPresent(pace -> changes.store().policies().orElseThrow().setPace(function, pace));
    }

    boolean hasQueue() {
        return hasQueue;
    }

    Claim.Backlog backlog(List<Queues.Head> heads) {
        return new Claim.Backlog(heads, sent || passed, passed, window.allowed() == 0, window.opensAt());
    }

    /** Reads no more than can be sent, unless some of it will leave the queue without taking up room. */
    private List<Candidate> front(Priority priority, long until) {
        int few = Math.min(Math.max(1, window.room(priority)), StoreLedger.BATCH_ROWS);
        List<Candidate> front = read(priority, until, few);
        boolean passing = front.stream().anyMatch(this::passes);
        return passing && front.size() == few && few < StoreLedger.BATCH_ROWS
                ? read(priority, until, StoreLedger.BATCH_ROWS)
                : front;
    }

    private boolean passes(Candidate candidate) {
        Entry entry = candidate.entry;
        TaskFields task = candidate.task;
        return window.isGroupFull(entry.marks().group())
                || (task != null && demand.route(task) == Route.LEASED && window.allowed() > 1)
                || (task != null && changes.terms(entry, task).isExpired(entry, changes.now()));
    }

    private List<Candidate> read(Priority priority, long until, int limit) {
        List<Entry> entries = changes.queues().lockWaiting(function, priority, until, limit);
        List<Candidate> candidates = new ArrayList<>(entries.size());
        entries.forEach(entry -> candidates.add(candidate(entry, candidates.size() == limit - 1)));
        return candidates;
    }

    private Candidate candidate(Entry entry, boolean unseenFollow) {
        long place =
                entry.marks().place() == Place.WAITING ? entry.row().progress().due() : Entries.fellDue(entry);
        try {
            TaskFields task =
                    entry.row().task() == null ? null : changes.terms(entry).task();
            return new Candidate(task == null ? entry : marked(entry, task), place, task, unseenFollow);
        } catch (BadInputException e) {
            return new Candidate(entry, place, null, unseenFollow);
        }
    }

    /** A row that release 1.0 or a plain adapter stored lacks the marks that its task calls for. */
    private static Entry marked(Entry entry, TaskFields task) {
        Marks was = entry.marks();
        Marks own = Entries.marks(task, Notes.NONE);
        return new Entry(
                entry.row(),
                new Marks(was.place(), own.priority(), own.group(), was.expires(), own.series(), was.notes()));
    }

    private void decide(Entry entry, TaskFields task) {
        Recurrence recurrence = task.options().recurrence();
        EffectiveSettings terms = changes.terms(entry, task);
        if (recurrence != null && !window.isPaused()) {
            passed = true;
            changes.occurrences()
                    .fire(entry, task, recurrence)
                    .ifPresent(occurrence ->
                            decide(occurrence, changes.terms(occurrence).task()));
        } else if (terms.isExpired(entry, changes.now())) {
            passed = true;
            changes.end(entry, Ended.Outcome.EXPIRED);
        } else if (recurrence == null && window.isGroupFull(entry.marks().group())) {
            passed = true;
            park(entry, terms, Place.HELD);
        } else {
            sendOrQueue(entry, terms);
        }
    }

    private void sendOrQueue(Entry entry, EffectiveSettings terms) {
        Route route = demand.route(terms.task());
        boolean inLine = route == Route.WATCHED || terms.policy().hasLimits();
        if (!(closed && inLine) && window.admit(entry, route)) {
            sent = true;
            passed |= route == Route.LEASED;
            Dispatch dispatch = Dispatch.of(entry, terms, route == Route.WATCHED ? load.token : "", changes);
            changes.update(entry, dispatch.claimed());
            load.dispatches.add(dispatch);
            load.bytes += entry.row().task() == null ? 0 : entry.row().size();
            load.disabled += dispatch.claimed().row().progress().state() == State.DISABLED ? 1 : 0;
            return;
        }
        closed |= inLine && route != Route.CLOSED;
        // More of one group than can run at once would only be in the other groups' way.
        boolean surplus = changes.groups().isLimited(entry.lane())
                && !entry.marks().series()
                && queuedByGroup.merge(requireNonNull(entry.marks().group()), 1, Integer::sum)
                        > terms.policy().groupConcurrency();
        if (surplus || entry.marks().place() != Place.WAITING || entry.marks().expires() != terms.expires(entry)) {
            park(entry, terms, surplus ? Place.HELD : Place.WAITING);
        }
    }

    private void park(Entry entry, EffectiveSettings terms, Place place) {
        hasQueue = true;
        Progress progress = entry.row().progress().withDue(Entries.fellDue(entry));
        changes.update(entry, Entries.parked(entry, place, progress, Notes.of(entry), terms.expires(entry)));
    }
}
