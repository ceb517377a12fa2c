package org.gearsloth.engine.ledger;

import java.time.Clock;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.function.Supplier;
import org.gearsloth.engine.claim.Claimer;
import org.gearsloth.engine.claim.Maintenance;
import org.gearsloth.engine.edit.Edits;
import org.gearsloth.engine.group.GroupHook;
import org.gearsloth.engine.group.GroupMaintenance;
import org.gearsloth.engine.lifecycle.CancelCascade;
import org.gearsloth.engine.lifecycle.TaskHook;
import org.gearsloth.engine.lifecycle.TaskTransactions;
import org.gearsloth.engine.lifecycle.Wakeup;
import org.gearsloth.engine.model.Randomness;
import org.gearsloth.engine.model.Report;
import org.gearsloth.engine.model.StoredTask;
import org.gearsloth.engine.model.Ticket;
import org.gearsloth.engine.model.Workload;
import org.gearsloth.engine.policy.FunctionPolicies;
import org.gearsloth.engine.policy.Policy;
import org.gearsloth.engine.policy.StoreSettings;
import org.gearsloth.engine.query.Listing;
import org.gearsloth.engine.query.PhaseRange;
import org.gearsloth.engine.query.Status;
import org.gearsloth.engine.query.StatusReader;
import org.gearsloth.engine.query.Workers;
import org.gearsloth.engine.report.ReportApplier;
import org.gearsloth.engine.series.SeriesHook;
import org.gearsloth.engine.storage.TaskTable;
import org.gearsloth.engine.storage.WatchedStore;
import org.gearsloth.engine.submit.DirectInsert;
import org.gearsloth.engine.submit.FailureHook;
import org.gearsloth.engine.submit.InboxBatch;
import org.gearsloth.engine.submit.InsertStrategy;
import org.gearsloth.engine.submit.Orphans;
import org.gearsloth.engine.submit.Submission;
import org.gearsloth.engine.submit.SubmitResult;
import org.gearsloth.engine.submit.Submitter;
import org.gearsloth.engine.workflow.WorkflowHook;
import org.gearsloth.store.Ended;
import org.gearsloth.store.History;
import org.gearsloth.store.HistoryQuery;
import org.gearsloth.store.Query;
import org.gearsloth.store.Snapshot;
import org.gearsloth.store.Store;
import org.gearsloth.store.StoreException;
import org.gearsloth.store.Tally;
import org.gearsloth.store.Transaction;
import org.gearsloth.task.internal.TaskRef;
import org.jspecify.annotations.Nullable;

/** The tasks in one database. Each method hands its work to the package that has the rules for it. */
public final class StoreLedger implements Ledger {
    /** Everything that reacts to a task's end. */
    private static final List<TaskHook> HOOKS =
            List.of(new CancelCascade(), new SeriesHook(), new WorkflowHook(), new FailureHook(), new GroupHook());

    private final String name;
    private final WatchedStore store;
    private final Clock clock;
    private final TaskTransactions transactions;
    private final InsertStrategy inserts;
    private final Submitter submitter;

    public StoreLedger(String name, Store store, StoreSettings settings, Clock clock) {
        this(name, store, settings, clock, Randomness.SYSTEM);
    }

    public StoreLedger(String name, Store store, StoreSettings settings, Clock clock, Randomness randomness) {
        this(name, store, DirectInsert::new, settings, clock, randomness);
    }

    public StoreLedger(
            String name,
            Store master,
            Function<TaskTransactions, InsertStrategy> strategy,
            StoreSettings settings,
            Clock clock,
            Randomness randomness) {
        this.name = name;
        this.clock = clock;
        store = new WatchedStore(master);
        transactions = new TaskTransactions(store, settings, clock, randomness, HOOKS);
        inserts = strategy.apply(transactions);
        submitter = new Submitter(name, transactions, inserts);
    }

    public String name() {
        return name;
    }

    public StoreSettings settings() {
        return transactions.settings();
    }

    /** Why the database is out of use, as of the last attempt to use it. */
    public Optional<String> outage() {
        return store.outage();
    }

    /** {@code tokens} must never give a text twice, in any process. */
    public Claimer claimer(Supplier<String> tokens) {
        return new Claimer(transactions, tokens);
    }

    public Maintenance maintenance() {
        return new Maintenance(transactions);
    }

    public Listing listing() {
        return new Listing(transactions);
    }

    public Edits edits() {
        return new Edits(transactions);
    }

    public TaskTransactions transactions() {
        return transactions;
    }

    /** Lets this process's runner store new tasks, so that it can claim them in the same commit. */
    public void offerInserts(DirectInsert.Taker runner) {
        if (inserts instanceof DirectInsert direct) {
            direct.offerTo(batch -> outage().isEmpty() ? runner.admit(batch) : Optional.empty());
        }
    }

    /** Tells {@code watcher} what this process writes, so that a runner need not poll for it. */
    public void watch(Consumer<Wakeup> watcher) {
        transactions.watch(watcher);
    }

    @Override
    public void check() {
        store.read(Snapshot::paused);
        inserts.check();
    }

    @Override
    public List<SubmitResult> add(List<Submission> batch) {
        return submitter.add(batch);
    }

    /** Makes tasks of one batch of the inbox, and returns them. */
    public List<InboxBatch.Taken> drainInbox(int maxTaskBytes, boolean mayHoldKeys) {
        return store.read(Snapshot::hasInboxRows)
                ? new InboxBatch(clock, maxTaskBytes, mayHoldKeys).drain(transactions)
                : List.of();
    }

    public void disableOrphans() {
        Orphans.fail(transactions);
    }

    /** Removes a batch of the records that the history has no room for. Returns whether there were any. */
    public boolean prune() {
        History.Retention retention = settings().retention();
        return retention != null
                && store.read(snapshot -> snapshot.history()
                        .filter(history -> history.needsPruning(retention, clock.millis()))
                        .isPresent())
                && store.write(transaction -> {
                    transaction.history().orElseThrow().prune(retention, clock.millis(), 2 * TaskTable.BATCH_ROWS);
                    return true;
                });
    }

    @Override
    public List<Report> apply(List<Report> batch) {
        return transactions.writeBatch(changes -> {
            ReportApplier.apply(changes, batch);
            return List.of();
        });
    }

    @Override
    public Optional<StoredTask> find(TaskRef task) {
        return transactions.read(tasks -> tasks.find(task));
    }

    @Override
    public Optional<byte[]> json(TaskRef task) {
        return transactions.read(tasks -> tasks.find(task).flatMap(tasks::json));
    }

    @Override
    public List<Status> status(List<TaskRef> wanted, Workers workers) {
        return transactions.read(tasks -> new StatusReader(tasks, transactions.policies(tasks), workers).read(wanted));
    }

    @Override
    public Set<Ticket> recalled(List<Ticket> held) {
        Set<Ticket> recalled = new HashSet<>(held);
        current(held).forEach(recalled::remove);
        return recalled;
    }

    /** Those of some tasks that this database has, and that have not failed for good. */
    public List<String> unfinished(List<String> ids) {
        return listing().find(ids).stream()
                .filter(StoredTask::isOpen)
                .map(StoredTask::id)
                .toList();
    }

    /** Those of some deliveries that this database still wants made. */
    public List<Ticket> current(List<Ticket> held) {
        return transactions.read(tasks -> {
            Set<String> paused = tasks.store().paused();
            FunctionPolicies policies = transactions.policies(tasks);
            return tasks.find(held.stream().map(Ticket::id).distinct().toList()).stream()
                    .filter(task -> task.isVisible()
                            && !paused.contains(task.function())
                            && !policies.pausedGroups(task.function()).contains(task.group()))
                    .map(task -> new Ticket(task.id(), task.token()))
                    .toList();
        });
    }

    @Override
    public Optional<Status.Live> cancel(TaskRef task) {
        return edits().cancel(task)
                .map(was -> was.mayStart() ? describe(was.task()).asRunning() : describe(was.task()));
    }

    @Override
    public Optional<Status.Live> reschedule(TaskRef task, long due) {
        return edits().reschedule(task, due).map(this::describe);
    }

    @Override
    public List<Tally> tally(Query query) {
        return store.read(snapshot -> snapshot.tally(query));
    }

    @Override
    public List<Workload> workloads() {
        return transactions.read(PhaseRange::count);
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
    public void setGroupPaused(String function, String group, boolean paused) {
        transactions.write(changes -> {
            changes.tasks().requireBuiltIn("A pause for one group");
            GroupMaintenance.setPaused(changes, function, group, paused);
            return true;
        });
        transactions.forgetPolicies();
    }

    @Override
    public List<Ended> history(HistoryQuery query, int limit) {
        return store.read(snapshot ->
                snapshot.history().map(history -> history.list(query, limit)).orElse(List.of()));
    }

    public boolean keepsHistory() {
        return settings().retention() != null
                && store.read(snapshot -> snapshot.history().isPresent());
    }

    /** Removes records from the history. */
    public void forget(List<String> ids) {
        store.write(transaction -> {
            transaction.history().ifPresent(history -> history.delete(ids));
            return true;
        });
    }

    /** Notes in a task's record, if this database has it, that the task was submitted again under another id. */
    public void linkRecord(String id, String continuedAs) {
        transactions.write(changes -> {
            changes.linkRecord(id, continuedAs);
            return true;
        });
    }

    @Override
    public FunctionPolicies policies() {
        transactions.forgetPolicies();
        return recentPolicies();
    }

    /** The policies as they were at most half a second ago. */
    public FunctionPolicies recentPolicies() {
        return transactions.read(transactions::policies);
    }

    @Override
    public void setPolicy(String function, @Nullable Policy policy) {
        transactions.write(changes -> {
            changes.tasks().putPolicy(function, policy);
            return true;
        });
        transactions.forgetPolicies();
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
    private Status.Live describe(StoredTask task) {
        try {
            return listing().statuses(List.of(task), Workers.UNKNOWN).get(0);
        } catch (StoreException e) {
            return Status.Live.of(task, clock.millis());
        }
    }
}
