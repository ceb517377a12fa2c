package org.gearsloth.system;

import static org.assertj.core.api.Assertions.assertThat;

import com.google.gson.JsonElement;
import com.google.gson.JsonObject;
import com.google.gson.JsonParser;
import java.nio.file.Path;
import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.function.IntFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.gearsloth.engine.storage.TaskTable;
import org.gearsloth.gearman.Payload;
import org.gearsloth.store.Query;
import org.gearsloth.store.Row;
import org.gearsloth.task.internal.Functions;
import org.gearsloth.testkit.Await;
import org.gearsloth.testkit.Child;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.Parameter;
import org.junit.jupiter.params.ParameterizedClass;
import org.junit.jupiter.params.provider.EnumSource;

/** Two daemons race for the same tasks, and one of them gets SIGKILL while the work is under way. */
@ParameterizedClass
@EnumSource
class KilledRaceTest {
    private static final int STEPS = 120;
    private static final int UNDER_WAY = 8;

    @Parameter
    Database database;

    @TempDir
    Path dir;

    private Site site;
    private Child victim;

    @BeforeEach
    void startTwo() {
        site = new Site(dir, database);
        victim = site.start("gearslothd", "-ire");
        site.start("gearslothd", "-ire");
    }

    @AfterEach
    void close() {
        site.close();
    }

    @Test
    void submitsOfOneKeyAgreeOnOneTask() {
        List<String> ids = withAKill(step -> {
            String task = "{'func_name':'f','after':3600,'gearsloth':{'key':" + step + "}}";
            return ask(Functions.SUBMIT, task).thenCombine(ask(Functions.SUBMIT, task), (first, second) -> {
                assertThat(second).isEqualTo(first);
                return first;
            });
        });

        assertThat(rows()).extracting(Row::id).containsExactlyInAnyOrderElementsOf(ids);
    }

    @Test
    void aTaskCancelledWhileScheduledIsNeverSent() {
        Calls sent = site.worker("mine");

        List<String> answers = withAKill(step -> ask(
                        Functions.SUBMIT,
                        "{'func_name':'f','controller':'mine','after':%s,'gearsloth':{'key':%d}}"
                                .formatted(List.of("0", "0.002", "0.01", "3600").get(step % 4), step))
                .thenCompose(id -> ask(Functions.CANCEL, "{'id':'" + id + "'}")));

        assertThat(rows()).isEmpty();
        // The runner sends in order, so whatever it claimed before has arrived when this has.
        String last = site.delay("{'func_name':'f','controller':'mine'}");
        Await.until(
                "the last task",
                () -> ids(sent.texts()).contains(last) && site.server().total("mine") == 0);
        assertThat(ids(sent.texts()))
                .doesNotHaveDuplicates()
                .doesNotContainAnyElementsOf(ids(answers.stream()
                        .filter(status -> status.contains("\"scheduled\""))
                        .toList()));
    }

    @Test
    void anEjectionRemovesNoReplacement() {
        Calls sent = site.worker("mine");
        submitMany(STEPS, "{'func_name':'f','controller':'mine','gearsloth':{'key':%d}}");
        sent.await(STEPS);

        List<String> replacements = withAKill(step -> {
            Calls.Call call = sent.await(step + 1);
            JsonElement key = call.json().getAsJsonObject("gearsloth").get("key");
            return ask(
                            Functions.SUBMIT,
                            "{'func_name':'f','after':3600,'gearsloth':{'on_conflict':'replace','key':" + key + "}}")
                    .thenCombine(ask(Functions.DONE, call.text()), (id, done) -> id);
        });

        assertThat(rows()).extracting(Row::id).containsExactlyInAnyOrderElementsOf(replacements);
    }

    @Test
    void anOccurrenceHasOneIdAndIsNotLost() {
        Calls sent = site.worker("mine", job -> {
            ask(Functions.DONE, job.payload().text());
            job.complete();
        });
        // More than one batch, so that both runners have claims to make every second.
        List<String> series = submitMany(
                TaskTable.BATCH_ROWS + 100,
                "{'func_name':'f','controller':'mine','n':%d,'runner_retry_timeout':2,'gearsloth':{'cron':'* * * * * *'}}");

        sent.await(series.size() + 1);
        victim.kill();

        List<String> expected = series.stream()
                .flatMap(id -> Stream.of(id + ".1", id + ".2", id + ".3"))
                .toList();
        Await.until(
                "three of each",
                () -> sent.size() >= expected.size()
                        && Set.copyOf(ids(sent.texts())).containsAll(expected));
        Map<String, Set<JsonElement>> idsByTime = sent.all().stream()
                .map(Calls.Call::json)
                .collect(Collectors.groupingBy(
                        task -> task.get("n") + " at " + task.get("at"),
                        Collectors.mapping(task -> task.get("id"), Collectors.toSet())));
        assertThat(idsByTime.values()).allMatch(ids -> ids.size() == 1);
    }

    @Test
    void anInboxRowBecomesOneTask() throws SQLException {
        List<String> functions = IntStream.range(0, 8 * TaskTable.BATCH_ROWS)
                .mapToObj(i -> "f" + i)
                .toList();
        try (Connection application = DriverManager.getConnection(url());
                Statement sql = application.createStatement()) {
            sql.execute(functions.stream()
                    .map("('{\"func_name\":\"%s\",\"after\":3600}')"::formatted)
                    .collect(Collectors.joining(",", "INSERT INTO gearsloth_inbox (task) VALUES ", "")));
        }

        Await.until("the first batch", () -> !site.rows(Query.all(), 1).isEmpty());
        victim.kill();

        Await.until("every row", () -> site.stored() >= functions.size());
        assertThat(site.ledger().stores().get(0).drainInbox(1000, true)).isEmpty();
        assertThat(rows().stream().map(Row::function).sorted().toList())
                .isEqualTo(functions.stream().sorted().toList());
    }

    /** Keeps several steps under way at a time, kills the victim halfway, and returns the steps' results. */
    private List<String> withAKill(IntFunction<CompletableFuture<String>> step) {
        List<CompletableFuture<String>> steps = new ArrayList<>();
        for (int i = 0; i < STEPS; i++) {
            if (i >= UNDER_WAY) {
                steps.get(i - UNDER_WAY).join();
            }
            steps.add(step.apply(i));
            if (i == STEPS / 2) {
                victim.kill();
            }
        }
        return steps.stream().map(CompletableFuture::join).toList();
    }

    private CompletableFuture<String> ask(String function, String request) {
        return site.submit(function, request).thenApply(Payload::text);
    }

    private List<String> submitMany(int count, String numberedTask) {
        String tasks =
                IntStream.range(0, count).mapToObj(numberedTask::formatted).collect(Collectors.joining(",", "[", "]"));
        return JsonParser.parseString(site.ask(Functions.SUBMIT_MANY, tasks)).getAsJsonArray().asList().stream()
                .map(JsonElement::getAsString)
                .toList();
    }

    private List<Row> rows() {
        return site.rows(Query.all(), Integer.MAX_VALUE);
    }

    private String url() {
        JsonObject dbopt = JsonParser.parseString(site.dbopt()).getAsJsonObject();
        return database == Database.SQLITE
                ? "jdbc:sqlite:" + site.sqliteFile() + "?busy_timeout=60000"
                : "jdbc:%s://127.0.0.1:%s/%s?user=%s"
                        .formatted(
                                database.name().toLowerCase(Locale.ROOT),
                                dbopt.get("port"),
                                dbopt.get("database").getAsString(),
                                dbopt.get("user").getAsString());
    }

    private static List<String> ids(List<String> objects) {
        return objects.stream()
                .map(json ->
                        JsonParser.parseString(json).getAsJsonObject().get("id").getAsString())
                .toList();
    }
}
