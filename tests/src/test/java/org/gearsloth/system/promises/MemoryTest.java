package org.gearsloth.system.promises;

import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Path;
import java.sql.SQLException;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.stream.IntStream;
import org.gearsloth.engine.delivery.Protocol;
import org.gearsloth.gearman.FunctionOptions;
import org.gearsloth.gearman.GearmanWorker;
import org.gearsloth.gearman.WorkerJob;
import org.gearsloth.store.Ended;
import org.gearsloth.store.HistoryQuery;
import org.gearsloth.system.Calls;
import org.gearsloth.system.Database;
import org.gearsloth.system.Site;
import org.gearsloth.task.internal.Functions;
import org.gearsloth.testkit.Await;
import org.gearsloth.testkit.Child;
import org.gearsloth.testkit.MariaDb;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** Promise 10: memory is bounded. A daemon that runs out of it exits, so its tasks would not finish. */
class MemoryTest {
    /** {@code -Dbacklog=1000000} gives the full size. */
    private static final int BACKLOG = Integer.getInteger("backlog", 50_000);

    private static final int MIB = 1 << 20;

    @TempDir
    Path dir;

    /** The tasks together are larger than the heap. */
    @ParameterizedTest
    @EnumSource
    @Timeout(1800)
    void anOverdueBacklogDrainsOnASmallHeap(Database database) {
        try (Site site = new Site(dir, database)) {
            Stored.fill(site, BACKLOG, "'func_name':'f','at':'2020-01-01','own':'" + "x".repeat(300) + "'");
            RollCall worker = new RollCall(site, "f", BACKLOG);

            Child daemon = site.start(heap(64), "gearslothd");

            worker.assertEachRunsOnce(site);
            assertThat(daemon.err()).isEmpty();
        }
    }

    /** The tasks together are larger than either heap. */
    @Test
    void manyLargeTasksAtOncePass() {
        try (Site site = new Site(dir, Database.SQLITE)) {
            site.start(heap(64), "gearsloth-injector");
            String own = "x".repeat(2 * MIB);
            IntStream.range(0, 80)
                    .mapToObj(n -> "{\"func_name\":\"f\",\"payload\":" + n + ",\"own\":\"" + own + "\"}")
                    .map(task -> site.client().submit(Functions.SUBMIT, task).result())
                    .toList()
                    .forEach(CompletableFuture::join);
            RollCall worker = new RollCall(site, "f", 80);

            site.start(heap(144), "gearslothd", "-rce");

            worker.assertEachRunsOnce(site);
        }
    }

    @ParameterizedTest
    @EnumSource
    void theLargestTaskPassesWithTheLaunchersDefaults(Database database) {
        try (Site site = new Site(dir, database)) {
            if (database == Database.MYSQL) {
                MariaDb roomy = site.own(MariaDb.start("--max-allowed-packet=32M"));
                site.store("mysql", roomy.dbopt(roomy.createDatabase()));
            }
            site.ledger().check();
            site.start("gearslothd");
            Calls calls = site.worker("f", job -> job.complete(job.payload().bytes()));
            String task = "{'func_name':'f','payload':'%s'}";
            String payload = "x".repeat(16 * MIB - task.formatted("").length());

            assertThat(site.refusal(Functions.SUBMIT, task.formatted(payload + "x")))
                    .contains("16 MiB");
            site.delay(task.formatted(payload));

            site.awaitEmpty();
            assertThat(calls.all())
                    .extracting(call -> call.text().equals(payload))
                    .containsExactly(true);
        }
    }

    @Test
    void aResultLargerThanTheHeapIsASuccess() {
        try (Site site = new Site(dir, Database.SQLITE)) {
            site.start(heap(32), "gearslothd");
            Calls calls = site.worker("f", job -> job.complete(new byte[40 * MIB]));

            String id = site.delay("{'func_name':'f'}");

            site.awaitEmpty();
            assertThat(calls.size()).isOne();
            assertThat(site.ledger().history(HistoryQuery.all(), 2))
                    .singleElement()
                    .satisfies(ended -> {
                        assertThat(ended.id()).isEqualTo(id);
                        assertThat(ended.result()).hasSize(Ended.MAX_BYTES);
                        assertThat(ended.resultCut()).isTrue();
                    });
        }
    }

    @Test
    void callsThatAreNeverAnsweredDoNotPileUp() {
        try (Site site = new Site(dir, Database.SQLITE)) {
            site.start("gearslothd", "-ire");
            Child controller = site.start(heap(80), "gearsloth-controller-retry");
            Calls calls = site.worker("f", job -> {});

            site.delay("{'func_name':'f','runner_retry_timeout':0.1,'own':'" + "x".repeat(6 * MIB) + "'}");

            calls.await(16);
            assertThat(controller.isAlive()).isTrue();
        }
    }

    /** The request is small, but the tasks that it replaces, and their records, are larger than the heap. */
    @ParameterizedTest
    @EnumSource
    void aBulkReplacementOfLargeTasksFits(Database database) {
        try (Site site = new Site(dir, database)) {
            Child daemon = site.start(heap(48), "gearslothd");
            for (int from = 0; from < 800; from += 20) {
                site.ask(Functions.SUBMIT_MANY, replacements(from, from + 20, "x".repeat(66_000)));
            }

            site.ask(Functions.SUBMIT_MANY, replacements(0, 800, "small"));

            assertThat(site.stored()).isEqualTo(800);
            assertThat(daemon.isAlive()).isTrue();
        }
    }

    /** The results together are twice as large as the heap, so they must wait in the job server. */
    @Test
    void resultsThatWaitForALockedDatabaseFit() throws SQLException {
        int tasks = 5000;
        try (Site site = new Site(dir, Database.SQLITE)) {
            Stored.fill(site, tasks, "'func_name':'f'");
            List<WorkerJob> jobs = new CopyOnWriteArrayList<>();
            GearmanWorker worker = GearmanWorker.builder()
                    .servers(List.of(site.server().address()))
                    .build();
            site.own(() -> worker.close(Duration.ZERO));
            worker.register("f", FunctionOptions.defaults().concurrency(tasks).inline(), jobs::add);
            Child daemon = site.start(heap(156), "gearslothd");
            Await.until("every task to run", () -> jobs.size() == tasks);

            WriteLock lock = site.own(new WriteLock(site, Database.SQLITE));
            byte[] result = new byte[Ended.MAX_BYTES];
            jobs.forEach(job -> job.complete(result));
            Await.until(
                    "the results to reach the job server",
                    () -> !daemon.isAlive() || site.server().total(Protocol.REPORTS) >= tasks);
            assertThat(daemon.isAlive()).as("%s", daemon).isTrue();
            lock.close();

            site.awaitEmpty();
            assertThat(jobs).hasSize(tasks);
        }
    }

    private static String replacements(int from, int to, String payload) {
        String task = "{'func_name':'f','after':'1d','payload':'%s','gearsloth':{'key':'k%d','on_conflict':'replace'}}";
        return IntStream.range(from, to)
                .mapToObj(n -> task.formatted(payload, n))
                .collect(joining(",", "[", "]"));
    }

    private static Map<String, String> heap(int mebibytes) {
        return Map.of("JAVA_OPTS", "-XX:TieredStopAtLevel=1 -Xmx" + mebibytes + "m");
    }
}
