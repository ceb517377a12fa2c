package org.gearsloth.bench.contender;

import static java.nio.charset.StandardCharsets.US_ASCII;

import com.github.kagkarlsson.scheduler.Scheduler;
import com.github.kagkarlsson.scheduler.jdbc.MySQL8JdbcCustomization;
import com.github.kagkarlsson.scheduler.jdbc.PostgreSqlJdbcCustomization;
import com.github.kagkarlsson.scheduler.serializer.Serializer;
import com.github.kagkarlsson.scheduler.task.helper.OneTimeTask;
import com.github.kagkarlsson.scheduler.task.helper.Tasks;
import com.zaxxer.hikari.HikariDataSource;
import java.time.Duration;
import java.time.Instant;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.atomic.AtomicLong;
import org.gearsloth.bench.database.Database;
import org.gearsloth.bench.database.Engine;
import org.gearsloth.bench.trial.Arrivals;
import org.gearsloth.bench.trial.Contender;
import org.gearsloth.bench.trial.Scope;

/** db-scheduler in this process, polling by lock-and-fetch as often as Gearsloth does, and at once for a task due now. */
public final class DbScheduler implements Contender {
    /** For each side. The more commits wait together, the more share a flush. */
    public static final int THREADS = 32;

    /** Less the indexes for priorities and heartbeats, which would only slow it down here. */
    private static final String TABLE = """
            CREATE TABLE scheduled_tasks (
              task_name VARCHAR(100), task_instance VARCHAR(100), task_data %1$s,
              execution_time %2$s NULL, version BIGINT NOT NULL,
              picked BOOLEAN NOT NULL, picked_by VARCHAR(50), last_heartbeat %2$s NULL,
              last_success %2$s NULL, last_failure %2$s NULL, consecutive_failures INT,
              PRIMARY KEY (task_name, task_instance))""";

    private final AtomicLong ids = new AtomicLong();
    private final Database database;
    private final OneTimeTask<byte[]> task;
    private final Scheduler scheduler;
    private final ExecutorService producers;

    public DbScheduler(Scope scope, Engine engine, Database database, int threads, Arrivals arrivals) {
        this.database = database;
        boolean maria = engine == Engine.MYSQL;
        database.run(maria ? TABLE.formatted("BLOB", "TIMESTAMP(6)") : TABLE.formatted("BYTEA", "TIMESTAMPTZ"));
        database.run("CREATE INDEX by_time ON scheduled_tasks (execution_time)");
        HikariDataSource pool = scope.own(new HikariDataSource());
        pool.setJdbcUrl(database.url() + (maria ? "&useServerPrepStmts=true" : ""));
        pool.setMaximumPoolSize(2 * threads + 2);
        pool.setTransactionIsolation("TRANSACTION_READ_COMMITTED");
        task = Tasks.oneTime("work", byte[].class).execute((instance, context) -> arrivals.note(instance.getData()));
        scheduler = Scheduler.create(pool, task)
                .threads(threads)
                // Its MariaDB dialect has no lock-and-fetch, and MariaDB takes that of MySQL 8.
                .jdbcCustomization(
                        maria ? new MySQL8JdbcCustomization(true) : new PostgreSqlJdbcCustomization(false, false))
                .pollUsingLockAndFetch(4, 16)
                .pollingInterval(Duration.ofMillis(100))
                .enableImmediateExecution()
                .serializer(new Verbatim())
                .build();
        scheduler.start();
        scope.own(scheduler::stop);
        producers = scope.threads(threads);
    }

    @Override
    public CompletableFuture<?> submit(String payload, long due) {
        var instance = task.instance(Long.toString(ids.incrementAndGet()), payload.getBytes(US_ASCII));
        return CompletableFuture.runAsync(
                () -> scheduler.scheduleIfNotExists(instance, Instant.ofEpochMilli(due)), producers);
    }

    @Override
    public void settle() {
        database.awaitNoRows("SELECT 1 FROM scheduled_tasks");
    }

    /** Spares it Java's serialization. */
    private static final class Verbatim implements Serializer {
        @Override
        public byte[] serialize(Object data) {
            return (byte[]) data;
        }

        @Override
        public <T> T deserialize(Class<T> type, byte[] data) {
            return type.cast(data);
        }
    }
}
