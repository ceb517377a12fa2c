package org.gearsloth.testing;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.time.Clock;
import java.time.Instant;
import java.time.ZonedDateTime;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Set;
import java.util.function.BooleanSupplier;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import org.gearsloth.config.Options;
import org.gearsloth.engine.ledger.StoreLedger;
import org.gearsloth.engine.model.Randomness;
import org.gearsloth.engine.policy.Policy;
import org.gearsloth.engine.policy.StoreSettings;
import org.gearsloth.engine.policy.TokenBucket;
import org.gearsloth.engine.query.Workers;
import org.gearsloth.engine.storage.TaskTable;
import org.gearsloth.gearman.Handler;
import org.gearsloth.passthrough.internal.PassthroughController;
import org.gearsloth.retry.internal.RetryController;
import org.gearsloth.store.Entry;
import org.gearsloth.store.Place;
import org.gearsloth.store.Query;
import org.gearsloth.store.Queues;
import org.gearsloth.store.Row;
import org.gearsloth.store.Snapshot;
import org.gearsloth.store.internal.FullQueues;
import org.gearsloth.stores.sqlite.SqliteAdapter;
import org.gearsloth.task.Task;
import org.gearsloth.task.internal.Fields;
import org.gearsloth.task.internal.json.Json;
import org.gearsloth.task.internal.json.JsonBuilder;
import org.gearsloth.testing.TestScheduler.Scheduled;
import org.gearsloth.testing.internal.SeededRandomness;
import org.gearsloth.testing.internal.SimulatedDaemon;
import org.gearsloth.testing.internal.SimulatedGearmand;
import org.gearsloth.testing.internal.SimulatedProcess;
import org.gearsloth.testing.internal.SimulatedTime;

/**
 * The roles on a simulated job server. The wall clock jumps from one due time to the next, and stands still while the
 * roles work by their monotonic one, so that everything happens at exactly its time.
 */
final class Installation implements AutoCloseable {
    /** The roles' slowest errand takes less, so by then they have done all that they can. */
    private static final int IDLE_TICKS = 2000;

    private static final int TICKS_PER_LOOK = 4;

    private final SeededRandomness seeded = new SeededRandomness(1);
    private final Randomness randomness =
            new Randomness(seeded.forLedger().ids(), seeded.forLedger().jitter(), true);
    private final SimulatedTime time;
    private final StoreLedger ledger;
    private final Handlers handlers;
    private boolean advancing;

    Installation(ZonedDateTime start) {
        time = new SimulatedTime(start.toInstant(), start.getZone());
        ledger = new StoreLedger(
                "test",
                new SqliteAdapter().open(Options.parse("dbopt", "{\"db_name\": \":memory:\"}"), true),
                new StoreSettings(1, 0, StoreSettings.DEFAULT.leaseMillis(), StoreSettings.DEFAULT.retention()),
                time.clock(),
                randomness);
        SimulatedProcess process = new SimulatedProcess(time, List.of(new SimulatedGearmand("test", time)), () -> 0);
        SimulatedDaemon daemon = new SimulatedDaemon(process, seeded::nonce);
        daemon.startRunner(ledger);
        daemon.startController(new RetryController());
        daemon.startController(new PassthroughController());
        daemon.startEjector(ledger, () -> 0);
        handlers = new Handlers(process);
    }

    Clock clock() {
        return time.clock();
    }

    StoreLedger ledger() {
        return ledger;
    }

    Randomness randomness() {
        return randomness;
    }

    Workers workers() {
        return function -> handlers.serve(function) ? Workers.Supply.FREE : Workers.Supply.NONE;
    }

    synchronized void register(String function, Handler handler) {
        handlers.register(function, handler);
    }

    synchronized void setPolicy(String function, String json) {
        Json policy = Json.parse(json.getBytes(UTF_8));
        // A stored policy may have names of a later release, so only this finds one that is misspelled.
        Fields.of(
                        Json.parse(new JsonBuilder()
                                .putJson("policy", new String(policy.bytes(), UTF_8))
                                .toBytes()),
                        Set.of("policy"))
                .options("policy", Policy.NAMES);
        ledger.setPolicy(function, Policy.parse(policy));
    }

    /** Stops early once {@code done} holds. */
    synchronized void advance(long millis, BooleanSupplier done) {
        if (advancing) {
            throw new IllegalStateException("A handler cannot move the test's clock, or wait for a task");
        }
        advancing = true;
        try {
            long end = clock().millis() + millis;
            for (settle(); clock().millis() < end && !done.getAsBoolean(); settle()) {
                long now = clock().millis();
                long turn = turns().filter(at -> at > now).min().orElse(Long.MAX_VALUE);
                time.stepClock(Math.min(end, Math.min(turn, nextDue(now + 1))) - now);
            }
            // What has no handler may have expired on the way.
            if (ledger.read(
                    store -> !queues(store).heads().isEmpty() || !sent(store).isEmpty())) {
                tick(IDLE_TICKS);
                settle();
            }
        } finally {
            advancing = false;
        }
    }

    synchronized List<Scheduled> scheduled() {
        return ledger.read(store -> {
            List<String> ids = store.list(Query.all(), Integer.MAX_VALUE).stream()
                    .map(Row::id)
                    .toList();
            List<Scheduled> scheduled = new ArrayList<>();
            for (Entry entry : queues(store).find(ids)) {
                Row row = entry.row();
                // Without a handler, one task of a function waits in the job server.
                boolean sent = entry.marks().place() == Place.SENT;
                if (sent || row.progress().state().isLive()) {
                    scheduled.add(new Scheduled(
                            row.id(),
                            Instant.ofEpochMilli(
                                    sent ? row.firstDue() : row.progress().due()),
                            Task.parse(store.task(row).orElseThrow())));
                }
            }
            scheduled.sort(Comparator.comparing(Scheduled::at).thenComparing(Scheduled::id));
            return List.copyOf(scheduled);
        });
    }

    @Override
    public void close() {
        ledger.close();
    }

    /** Lets the roles work until all that is due has run, if it can. */
    private void settle() {
        handlers.newInstant();
        for (int idle = 0; idle < IDLE_TICKS && isBusy(); idle += TICKS_PER_LOOK) {
            long runs = handlers.runs();
            tick(TICKS_PER_LOOK);
            idle = handlers.runs() == runs ? idle : 0;
        }
    }

    private boolean isBusy() {
        long now = clock().millis();
        return nextDue(Long.MIN_VALUE) <= now
                || turns().anyMatch(at -> at <= now)
                || ledger.read(store -> sent(store).stream()
                        .anyMatch(entry -> handlers.serve(entry.row().function())));
    }

    /** From when each queue that has a handler may send its next task, as far as rates decide that. */
    private LongStream turns() {
        List<Queues.Head> heads = ledger.read(store -> Stream.concat(
                        queues(store).heads().stream(), ((FullQueues) queues(store)).groups().heads().stream())
                .filter(head -> handlers.serve(head.function()))
                .toList());
        return heads.stream().mapToLong(head -> Math.max(head.due(), rateOpensAt(head.function())));
    }

    private long rateOpensAt(String function) {
        TokenBucket rate = ledger.policies().of(function).limits().rate();
        return rate == null
                ? Long.MIN_VALUE
                : rate.opensAt(
                        ledger.write(store -> store.policies().orElseThrow().lock(Set.of(function)))
                                .getOrDefault(function, 0L));
    }

    private void tick(int millis) {
        for (int i = 0; i < millis; i++) {
            time.leap(1);
            time.stepClock(-1);
            time.run(0);
            handlers.rethrow();
        }
    }

    private long nextDue(long from) {
        return ledger.read(store -> store.nextDue(from)).orElse(Long.MAX_VALUE);
    }

    private static List<Entry> sent(Snapshot store) {
        return queues(store).sent(Long.MAX_VALUE, null, TaskTable.BATCH_ROWS);
    }

    private static Queues queues(Snapshot store) {
        return store.queues().orElseThrow();
    }
}
