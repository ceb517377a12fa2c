package org.gearsloth.engine.lifecycle;

import java.time.Clock;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.function.Consumer;
import java.util.function.Function;
import org.gearsloth.engine.ledger.RecentClaims;
import org.gearsloth.engine.model.Policy;
import org.gearsloth.engine.model.Randomness;
import org.gearsloth.engine.model.Report;
import org.gearsloth.engine.model.StoreSettings;
import org.gearsloth.engine.report.ReportApplier;
import org.gearsloth.engine.storage.PolicyCache;
import org.gearsloth.engine.submit.InsertBatch;
import org.gearsloth.engine.submit.Submission;
import org.gearsloth.store.Snapshot;
import org.gearsloth.store.Store;
import org.gearsloth.store.Transaction;

/** One database as the ledger's operations use it: every write goes through a {@link ChangeSet}. */
public final class TaskTransactions {
    private final Store store;
    private final StoreSettings tuning;
    private final Clock clock;
    private final Randomness chance;
    private final PolicyCache policies = new PolicyCache();
    private final RecentClaims recentClaims = new RecentClaims();
    private final List<Consumer<Wakeup>> watchers = new CopyOnWriteArrayList<>();

    private record Written<T>(T result, Wakeup wakeup) {}

    public TaskTransactions(Store store, StoreSettings tuning, Clock clock, Randomness chance) {
        this.store = store;
        this.tuning = tuning;
        this.clock = clock;
        this.chance = chance;
    }

    public Store store() {
        return store;
    }

    /** Stores new tasks, in the transaction that deletes some staged rows. Returns each submission's ids. */
    public List<List<String>> admit(List<Submission> batch, List<String> staged) {
        return write(changes -> {
            changes.store().delete(staged);
            return InsertBatch.admit(changes, batch);
        });
    }

    public void apply(List<Report> batch) {
        try {
            apply(recentClaims.split(batch)::apply);
        } catch (RecentClaims.Stale e) {
            apply(changes -> ReportApplier.apply(changes, batch));
        }
    }

    private void apply(Consumer<ChangeSet> work) {
        write(changes -> {
            work.accept(changes);
            return true;
        });
    }

    public RecentClaims recentClaims() {
        return recentClaims;
    }

    public StoreSettings tuning() {
        return tuning;
    }

    public long now() {
        return clock.millis();
    }

    public Map<String, Policy> policies(Snapshot snapshot) {
        return policies.get(snapshot, now());
    }

    public void forgetPolicies() {
        policies.forget();
    }

    public void watch(Consumer<Wakeup> watcher) {
        watchers.add(watcher);
    }

    /** Runs one transaction, and tells this process's runner what it changed. */
    public <T> T write(Function<ChangeSet, T> work) {
        Written<T> written = store.write(transaction -> {
            ChangeSet changes = begin(transaction);
            T result = work.apply(changes);
            changes.flush();
            return new Written<>(result, changes.wakeup());
        });
        announce(written.wakeup);
        return written.result;
    }

    public ChangeSet begin(Transaction transaction) {
        return new ChangeSet(transaction, tuning, policies(transaction), now(), chance);
    }

    void announce(Wakeup wakeup) {
        if (!wakeup.isEmpty()) {
            watchers.forEach(watcher -> watcher.accept(wakeup));
        }
    }
}
