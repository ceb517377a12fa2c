package org.gearsloth.engine.ledger;

import java.time.Clock;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.function.Supplier;
import org.gearsloth.engine.claim.Claimer;
import org.gearsloth.engine.claim.Maintenance;
import org.gearsloth.engine.lifecycle.TaskTransactions;
import org.gearsloth.engine.lifecycle.Wakeup;
import org.gearsloth.engine.model.Policy;
import org.gearsloth.engine.model.Randomness;
import org.gearsloth.engine.model.Report;
import org.gearsloth.engine.model.StoreSettings;
import org.gearsloth.engine.model.Ticket;
import org.gearsloth.engine.model.Workload;
import org.gearsloth.engine.query.Listing;
import org.gearsloth.engine.query.PhaseCounts;
import org.gearsloth.engine.query.Status;
import org.gearsloth.engine.query.StatusReader;
import org.gearsloth.engine.query.Workers;
import org.gearsloth.engine.storage.Entries;
import org.gearsloth.engine.storage.PlainQueues;
import org.gearsloth.engine.storage.Rows;
import org.gearsloth.engine.storage.WatchedStore;
import org.gearsloth.engine.submit.DirectInsert;
import org.gearsloth.engine.submit.Inbox;
import org.gearsloth.engine.submit.InsertStrategy;
import org.gearsloth.engine.submit.Orphans;
import org.gearsloth.engine.submit.Submission;
import org.gearsloth.engine.submit.SubmitResult;
import org.gearsloth.store.Ended;
import org.gearsloth.store.Entry;
import org.gearsloth.store.History;
import org.gearsloth.store.HistoryQuery;
import org.gearsloth.store.Query;
import org.gearsloth.store.Row;
import org.gearsloth.store.Snapshot;
import org.gearsloth.store.Store;
import org.gearsloth.store.StoreException;
import org.gearsloth.store.Tally;
import org.gearsloth.store.Transaction;
import org.gearsloth.task.internal.TaskRef;
import org.gearsloth.task.internal.input.BadInputException;
import org.jspecify.annotations.Nullable;
import org.tinylog.Logger;

/** The tasks in one database. */
public final class StoreLedger implements Ledger {
    public static final int BATCH_ROWS = 500;
    public static final int BATCH_BYTES = 4 << 20;

    private final String name;
    private final WatchedStore store;
    private final InsertStrategy inserts;
    private final StoreSettings tuning;
    private final Clock clock;
    private final TaskTransactions books;

    public StoreLedger(String name, Store store, StoreSettings tuning, Clock clock) {
        this(name, store, tuning, clock, Randomness.SYSTEM);
    }

    public StoreLedger(String name, Store store, StoreSettings tuning, Clock clock, Randomness chance) {
        this(name, store, DirectInsert::new, tuning, clock, chance);
    }

    public StoreLedger(
            String name,
            Store master,
            Function<TaskTransactions, InsertStrategy> strategy,
            StoreSettings tuning,
            Clock clock) {
        this(name, master, strategy, tuning, clock, Randomness.SYSTEM);
    }

    private StoreLedger(
            String name,
            Store master,
            Function<TaskTransactions, InsertStrategy> strategy,
            StoreSettings tuning,
            Clock clock,
            Randomness chance) {
        this.name = name;
        this.tuning = tuning;
        this.clock = clock;
        store = new WatchedStore(master);
        books = new TaskTransactions(store, tuning, clock, chance);
        inserts = strategy.apply(books);
    }

    public String name() {
        return name;
    }

    public StoreSettings tuning() {
        return tuning;
    }

    /** Why the database is out of use, as of the last attempt to use it. */
    public Optional<String> outage() {
        return store.outage();
    }

    /** {@code tokens} must never give a text twice, in any process. */
    public Claimer claimer(Supplier<String> tokens) {
        return new Claimer(books, tokens);
    }

    public Maintenance upkeep() {
        return new Maintenance(books);
    }

    public Listing listing() {
        return new Listing(books);
    }

    public TaskTransactions books() {
        return books;
    }

    /** Lets this process's runner store new tasks, so that it can claim them in the same commit. */
    public void offerInserts(DirectInsert.Taker runner) {
        if (inserts instanceof DirectInsert direct) {
            direct.offerTo(batch -> outage().isEmpty() ? runner.admit(batch) : Optional.empty());
        }
    }

    /** Tells {@code watcher} what this process writes, so that a runner need not poll for it. */
    public void watch(Consumer<Wakeup> watcher) {
        books.watch(watcher);
    }

    @Override
    public void check() {
        store.read(Snapshot::paused);
        inserts.check();
    }

    @Override
    public List<SubmitResult> add(List<Submission> batch) {
        try {
            return inserts.admit(batch).stream()
                    .<SubmitResult>map(SubmitResult.Stored::new)
                    .toList();
        } catch (StoreException e) {
            if (e.kind() != StoreException.Kind.REJECTED) {
                return batch.stream()
                        .<SubmitResult>map(submission -> SubmitResult.Postponed.by(e, submission, name))
                        .toList();
            }
            return batch.size() > 1
                    ? addInHalves(batch)
                    : List.of(new SubmitResult.Refused(String.valueOf(e.getMessage())));
        } catch (RuntimeException e) {
            // A faulty adapter may have thrown after its commit.
            List<Submission> doubted = batch.stream()
                    .map(submission -> new Submission(submission.tasks(), name))
                    .toList();
            if (batch.size() > 1) {
                return addInHalves(doubted);
            }
            Logger.error(e, "The database adapter failed while it stored a task, and will be asked again");
            return List.of(new SubmitResult.Postponed(doubted.get(0), e.toString()));
        }
    }

    /** One bad task must not take its batch with it. */
    private List<SubmitResult> addInHalves(List<Submission> batch) {
        List<SubmitResult> outcomes = new ArrayList<>(add(batch.subList(0, batch.size() / 2)));
        outcomes.addAll(add(batch.subList(batch.size() / 2, batch.size())));
        return outcomes;
    }

    /** Makes tasks of one batch of the inbox, and returns them. */
    public List<Row> drainInbox(int maxTaskBytes, boolean mayHoldKeys) {
        if (!store.read(Snapshot::hasInboxRows)) {
            return List.of();
        }
        return new Inbox(clock, maxTaskBytes, mayHoldKeys).drain(books);
    }

    public void disableOrphans() {
        Orphans.disable(store, clock.millis());
    }

    /** Removes a batch of the records that the history has no room for. Returns whether there were any. */
    public boolean prune() {
        History.Retention retention = tuning.retention();
        return retention != null
                && store.read(snapshot -> snapshot.history()
                        .filter(history -> history.needsPruning(retention, clock.millis()))
                        .isPresent())
                && store.write(transaction -> {
                    transaction.history().orElseThrow().prune(retention, clock.millis(), 2 * BATCH_ROWS);
                    return true;
                });
    }

    @Override
    public List<Report> apply(List<Report> batch) {
        books.apply(batch);
        return List.of();
    }

    @Override
    public Optional<Row> find(TaskRef task) {
        return store.read(snapshot -> Rows.find(snapshot, task)).map(Entry::row);
    }

    @Override
    public Optional<byte[]> json(TaskRef task) {
        return store.read(snapshot -> Rows.find(snapshot, task).map(Entry::row).flatMap(snapshot::task));
    }

    @Override
    public List<Status> status(List<TaskRef> tasks, Workers workers) {
        return store.read(snapshot -> new StatusReader(snapshot, books, workers).read(tasks));
    }

    @Override
    public Set<Ticket> recalled(List<Ticket> held) {
        Set<Ticket> recalled = new HashSet<>(held);
        current(held).forEach(recalled::remove);
        return recalled;
    }

    /** Those of some tasks that this database has, and that have not failed for good. */
    public List<String> unfinished(List<String> ids) {
        return store.read(snapshot -> PlainQueues.of(snapshot).find(ids)).stream()
                .filter(entry -> Entries.isOpen(entry, clock.millis()))
                .map(Entry::id)
                .toList();
    }

    /** Those of some deliveries that this database still wants made. */
    public List<Ticket> current(List<Ticket> held) {
        return store.read(snapshot -> {
            Set<String> paused = snapshot.paused();
            return PlainQueues.of(snapshot)
                    .find(held.stream().map(Ticket::id).distinct().toList())
                    .stream()
                    .filter(entry -> !Entries.isHidden(entry)
                            && !paused.contains(entry.row().function()))
                    .map(entry -> new Ticket(entry.id(), Entries.token(entry)))
                    .toList();
        });
    }

    @Override
    public Optional<Status.Live> cancel(TaskRef task) {
        return new Edits(books).cancel(task).map(this::describe);
    }

    @Override
    public Optional<Status.Live> reschedule(TaskRef task, long due) {
        return new Edits(books).reschedule(task, due).map(this::describe);
    }

    /** Cancels, in one commit, those of these tasks that are still wanted, and counts them. */
    public int cancelAll(List<String> ids, Predicate<Entry> wanted) {
        return new Edits(books).cancelAll(ids, wanted);
    }

    /** The same for rescheduling. If one cannot be revived, it throws and none is. */
    public int rescheduleAll(List<String> ids, Predicate<Entry> wanted, long due) {
        return new Edits(books).rescheduleAll(ids, wanted, due);
    }

    @Override
    public List<Row> list(Query query, int limit) {
        return store.read(snapshot -> {
            List<Row> rows = snapshot.list(query, limit);
            return snapshot.queues().isPresent()
                    ? rows
                    : rows.stream().map(PlainQueues::withoutNotes).toList();
        });
    }

    @Override
    public List<Tally> tally(Query query) {
        return store.read(snapshot -> snapshot.tally(query));
    }

    @Override
    public List<Workload> workloads() {
        return store.read(snapshot -> PhaseCounts.take(snapshot, clock.millis()));
    }

    @Override
    public Set<String> paused() {
        return store.read(Snapshot::paused);
    }

    @Override
    public void setPaused(String function, boolean paused) {
        store.write(transaction -> {
            transaction.setPaused(function, paused);
            return true;
        });
    }

    @Override
    public List<Ended> history(HistoryQuery query, int limit) {
        return store.read(snapshot ->
                snapshot.history().map(history -> history.list(query, limit)).orElse(List.of()));
    }

    public boolean keepsHistory() {
        return tuning.retention() != null
                && store.read(snapshot -> snapshot.history().isPresent());
    }

    /** Removes records from the history. */
    public void forget(List<String> ids) {
        store.write(transaction -> {
            transaction.history().ifPresent(history -> history.delete(ids));
            return true;
        });
    }

    @Override
    public Map<String, Policy> policies() {
        books.forgetPolicies();
        return store.read(books::policies);
    }

    @Override
    public void setPolicy(String function, @Nullable Policy policy) {
        store.write(transaction -> {
            transaction
                    .policies()
                    .filter(policies -> transaction.queues().isPresent())
                    .orElseThrow(() -> new BadInputException(
                            "The adapter of " + name + " cannot keep policies: it lacks Policies or Queues"))
                    .put(function, policy == null ? null : policy.json());
            return true;
        });
        books.forgetPolicies();
    }

    @Override
    public List<StoreLedger> stores() {
        return List.of(this);
    }

    @Override
    public void close() {
        inserts.close();
        store.close();
    }

    public <T> T read(Function<Snapshot, T> work) {
        return store.read(work);
    }

    /** Runs a transaction to which none of the ledger's rules apply, as copying a store needs. */
    public <T> T write(Function<Transaction, T> work) {
        return store.write(work);
    }

    /** The change is made, so a database that fails now costs only the answer's details. */
    private Status.Live describe(Entry entry) {
        try {
            return store.read(snapshot -> new StatusReader(snapshot, books, Workers.UNKNOWN).live(entry));
        } catch (StoreException e) {
            return Status.Live.of(entry, clock.millis());
        }
    }
}
