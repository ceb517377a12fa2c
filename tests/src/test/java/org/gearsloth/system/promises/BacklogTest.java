package org.gearsloth.system.promises;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicReference;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.gearsloth.engine.delivery.Protocol;
import org.gearsloth.gearman.FunctionOptions;
import org.gearsloth.gearman.GearmanWorker;
import org.gearsloth.gearman.Handler;
import org.gearsloth.gearman.WorkerJob;
import org.gearsloth.system.Calls;
import org.gearsloth.system.Database;
import org.gearsloth.system.Site;
import org.gearsloth.task.internal.Functions;
import org.gearsloth.testkit.Await;
import org.gearsloth.testkit.Child;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** Promises 11 to 15, behind one worker that the test lets finish a job at a time, with the roles apart. */
class BacklogTest {
    @TempDir
    Path dir;

    @ParameterizedTest
    @EnumSource
    void aBacklogKeepsItsOrderAndCanBeRecalled(Database database) {
        try (Site site = new Site(dir, database)) {
            site.start("gearslothd", "-ie");
            site.start("gearsloth-runner");
            Child controller = site.start("gearsloth-controller-retry");
            String cancelled = site.delay("{'func_name':'gone','payload':'cancelled'}");
            site.delay("{'func_name':'replaced','payload':'old','gearsloth':{'key':'k'}}");
            site.delay("{'func_name':'paused'}");
            Stored.fill(site, 600, "'func_name':'f','runner_retry_count':1");
            String last = site.delay("{'func_name':'f','payload':600}");
            assertThat(site.await(last, "waiting").get("reason").getAsString()).isEqualTo("no_worker");
            Await.until(
                    "a job of each",
                    () -> Stream.of("gone", "replaced", "paused", "f")
                            .allMatch(function -> site.server().total(function) == 1));

            assertThat(site.ask(Functions.CANCEL, "{'id':'" + cancelled + "'}")).contains("\"state\":\"running\"");
            site.delay("{'func_name':'replaced','payload':'new','gearsloth':{'key':'k','on_conflict':'replace'}}");
            site.ledger().setPaused("paused", true);
            Await.until("three withdrawn jobs", () -> withdrawn(site) == 3);
            Calls recalled = site.worker("gone");
            Calls paused = site.worker("paused");
            assertThat(site.worker("replaced").await(1).text()).isEqualTo("new");

            List<String> order = new CopyOnWriteArrayList<>();
            AtomicReference<WorkerJob> first = new AtomicReference<>();
            serial(site, "f", job -> {
                order.add(job.payload().text());
                if (!first.compareAndSet(null, job)) {
                    job.complete();
                }
            });
            Await.until("the first task", () -> first.get() != null);
            Await.until("the next job", () -> site.server().total("f") > 1);
            String high = site.delay("{'func_name':'f','payload':'high','gearsloth':{'priority':'high'}}");
            Await.until("its job", () -> site.server().admin("show unique jobs").contains(high + ":1-"));
            assertThat(site.server().total("f")).isLessThanOrEqualTo(5);
            first.get().complete();

            site.await(last, "succeeded");
            List<String> expected = new ArrayList<>(
                    IntStream.rangeClosed(0, 600).mapToObj(Integer::toString).toList());
            expected.add(1, "high");
            assertThat(order).isEqualTo(expected);
            assertThat(recalled.size() + paused.size()).isZero();
            site.ledger().setPaused("paused", false);
            paused.await(1);
            assertThat(controller.err()).isEmpty();
        }
    }

    @Test
    void aTaskThatKillsItsWorkersFailsAtTheThirdAndKillsNoMore() {
        try (Site site = new Site(dir, Database.SQLITE)) {
            site.start("gearslothd");
            String id = site.delay("{'func_name':'f','payload':'poison','runner_retry_count':1}");
            for (int death = 0; death < 3; death++) {
                AtomicBoolean taken = new AtomicBoolean();
                GearmanWorker worker = serial(site, "f", job -> taken.set(true));
                Await.until("a worker to take it", taken::get);
                worker.close(Duration.ZERO);
            }

            assertThat(site.await(id, "failed").get("last_error").getAsString()).contains("dropped 3 times");
            Calls calls = site.worker("f");
            site.await(site.delay("{'func_name':'f','payload':'sound'}"), "succeeded");
            assertThat(calls.texts()).containsExactly("sound");
        }
    }

    @Test
    void aWorkerThatNeverAnswersLeavesRoomForOtherFunctions() {
        try (Site site = new Site(dir, Database.SQLITE)) {
            Stored.fill(site, Protocol.MAX_TASKS + 1000, "'func_name':'hung'");
            site.start("gearslothd");
            site.own(GearmanWorker.builder()
                            .servers(List.of(site.server().address()))
                            .build())
                    .register("f", job -> job.complete());
            GearmanWorker hung = GearmanWorker.builder()
                    .servers(List.of(site.server().address()))
                    .build();
            site.own(() -> hung.close(Duration.ZERO));
            hung.register(
                    "hung", FunctionOptions.defaults().concurrency(100_000).inline(), job -> {});
            Await.until("its share", () -> site.server().running("hung") >= Protocol.MAX_TASKS / 2);

            site.await(site.delay("{'func_name':'f'}"), "succeeded");
            assertThat(site.server().total("hung")).isEqualTo(Protocol.MAX_TASKS / 2);
        }
    }

    /** The columns of the list are the handle, the drops, whether it is cancelled, and whether it is persisted. */
    private static long withdrawn(Site site) {
        return site.server()
                .admin("show jobs")
                .lines()
                .filter(line -> line.matches(".*\t\\d+\t1\t\\d"))
                .count();
    }

    private static GearmanWorker serial(Site site, String function, Handler handler) {
        GearmanWorker worker = GearmanWorker.builder()
                .servers(List.of(site.server().address()))
                .build();
        site.own(() -> worker.close(Duration.ZERO));
        worker.register(function, handler);
        return worker;
    }
}
