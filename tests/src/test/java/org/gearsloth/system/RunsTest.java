package org.gearsloth.system;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.google.gson.JsonObject;
import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.gearsloth.engine.policy.Policy;
import org.gearsloth.gearman.Payload;
import org.gearsloth.task.internal.Functions;
import org.gearsloth.task.internal.json.Json;
import org.gearsloth.testkit.Await;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** How a run is steered and remembered, with the injector in a process of its own. */
class RunsTest {
    @TempDir
    Path dir;

    @ParameterizedTest
    @EnumSource
    void aRunIsSteeredAndRemembered(Database database) {
        try (Site site = new Site(dir, database)) {
            site.start("gearsloth-injector");
            site.start("gearslothd", "-rce");
            Calls calls = site.worker("f", job -> {});
            String expiring = site.delay("{'func_name':'absent','gearsloth':{'expires':'1s'}}");
            String id = site.delay(
                    "{'func_name':'f','runner_retry_count':2,'gearsloth':{'key':'k','retry_delay':'100ms'}}");
            List<CompletableFuture<Payload>> waiters = Stream.generate(
                            () -> site.submit(Functions.STATUS, "{'id':'" + id + "','wait':'1m'}"))
                    .limit(2000)
                    .toList();

            calls.await(1).job().fail("first");
            calls.await(2).job().complete("{\"gearsloth\": {\"snooze\": \"50ms\"}}");
            calls.await(3);
            assertThat(site.ask(Functions.STATUS, "{'key':'k','wait':0.1}"))
                    .contains("\"state\":\"disabled\"", "\"phase\":\"running\"");
            assertThat(waiters).noneMatch(CompletableFuture::isDone);
            calls.await(3).job().complete(new byte[] {-1, 0});

            assertThat(waiters)
                    .allSatisfy(waiter -> assertThat(waiter.join().text())
                            .contains(
                                    "\"phase\":\"succeeded\"",
                                    "\"deliveries\":2",
                                    "\"result_base64\":\"/wA=\"",
                                    "first"));
            assertThat(site.ask(Functions.STATUS, "{'key':'k'}")).contains(id);

            String hopeless = site.delay("{'func_name':'f'}");
            calls.await(4).job().complete("{\"gearsloth\":{\"give_up\":\"no such user\"}}");
            assertThat(site.await(hopeless, "failed").get("last_error").getAsString())
                    .contains("no such user");
            assertThat(site.await(expiring, "expired").get("deliveries").getAsInt())
                    .isZero();
        }
    }

    @Test
    void progressRenewsTheTimeoutAndSilenceEndsIt() {
        try (Site site = new Site(dir, Database.SQLITE)) {
            site.start("gearslothd");
            Calls calls = site.worker("f", job -> {});
            String id = site.delay("{'func_name':'f','runner_retry_timeout':3,'runner_retry_count':1}");
            Calls.Call call = calls.await(1);
            List<Runnable> signs = List.of(
                    () -> call.job().sendStatus(1, 2),
                    () -> call.job().sendData("x"),
                    () -> call.job().sendWarning("y"));
            AtomicInteger sent = new AtomicInteger();

            Await.until("two timeouts to pass", () -> {
                signs.get(sent.getAndIncrement() % signs.size()).run();
                return System.currentTimeMillis() - call.at() > 6000;
            });

            assertThat(site.ask(Functions.STATUS, "{'id':'" + id + "'}")).contains("\"phase\":\"running\"");
            assertThat(site.await(id, "failed").get("last_error").getAsString()).contains("runner_retry_timeout");
            call.job().complete("x".repeat(100_000));
            JsonObject late = site.await(id, "succeeded");
            assertThat(late.get("result").getAsString()).hasSize(64 << 10);
            assertThat(late.get("result_cut").getAsBoolean()).isTrue();
        }
    }

    @ParameterizedTest
    @EnumSource
    void twoDaemonsKeepOneLimit(Database database) {
        try (Site site = new Site(dir, database)) {
            site.ledger()
                    .setPolicy(
                            "f",
                            Policy.parse(Json.parse("{\"concurrency\":3,\"group_concurrency\":1}".getBytes(UTF_8))));
            site.start("gearslothd");
            site.start("gearslothd");
            Calls calls = site.worker("f", job -> {});
            List<String> ids = IntStream.range(0, 40)
                    .mapToObj(n ->
                            site.delay("{'func_name':'f','payload':" + n + ",'gearsloth':{'group':'g" + n % 4 + "'}}"))
                    .toList();
            calls.await(3);
            assertThat(site.await(ids.get(39), "waiting").get("reason").getAsString())
                    .isEqualTo("limit");

            for (int done = 0; done < 40; done++) {
                calls.await(done + 1);
                List<Integer> open =
                        calls.texts().stream().skip(done).map(Integer::valueOf).toList();
                assertThat(open)
                        .hasSizeLessThanOrEqualTo(3)
                        .extracting(n -> n % 4)
                        .doesNotHaveDuplicates();
                calls.await(done + 1).job().complete();
            }

            site.awaitEmpty();
            assertThat(calls.texts().stream()
                            .map(Integer::valueOf)
                            .collect(Collectors.groupingBy(n -> n % 4))
                            .values())
                    .allSatisfy(group -> assertThat(group).hasSize(10).isSorted());
        }
    }
}
