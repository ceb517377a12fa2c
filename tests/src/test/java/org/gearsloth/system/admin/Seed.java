package org.gearsloth.system.admin;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.time.ZoneOffset;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.gearsloth.engine.ledger.StoreLedger;
import org.gearsloth.engine.model.NewTask;
import org.gearsloth.engine.storage.TaskCodec;
import org.gearsloth.engine.submit.Submission;
import org.gearsloth.engine.submit.SubmitResult;
import org.gearsloth.store.Ended;
import org.gearsloth.store.Entry;
import org.gearsloth.store.Marks;
import org.gearsloth.store.Progress;
import org.gearsloth.store.Query;
import org.gearsloth.store.Row;
import org.gearsloth.store.State;
import org.gearsloth.system.Site;
import org.gearsloth.task.internal.TaskIds;
import org.gearsloth.task.internal.json.Json;
import org.gearsloth.task.internal.json.JsonBuilder;

/** Puts tasks straight into a store, in any state, for the tests that need no daemon. */
final class Seed {
    static final long HOUR = 3_600_000;

    private Seed() {}

    static JsonBuilder task(String function) {
        return new JsonBuilder().put("func_name", function);
    }

    static Row scheduled(JsonBuilder task, long fromNow) {
        long now = System.currentTimeMillis();
        Row row = TaskCodec.encode(NewTask.of(Json.parse(task.toString().getBytes(UTF_8)), now, ZoneOffset.UTC)
                        .task())
                .row();
        return row.with(row.progress().withDue(now + fromNow));
    }

    static Row running(JsonBuilder task, String error) {
        return sent(task, State.RUNNING, Progress.UNLIMITED, HOUR / 4, error);
    }

    static Row disabled(JsonBuilder task, String error) {
        return sent(task, State.DISABLED, 0, -HOUR, error);
    }

    /** Tasks that are all due in the same millisecond, which is the hard case for paging. */
    static List<Row> many(int count, String function, long fromNow) {
        long due = System.currentTimeMillis() + fromNow;
        return IntStream.range(0, count)
                .mapToObj(i -> scheduled(task(function).put("payload", i), 0))
                .map(row -> row.with(row.progress().withDue(due)))
                .toList();
    }

    /** Tasks that have failed for good with one cause, each for another address. */
    static List<Row> undelivered(int count, String function, String reason) {
        return IntStream.range(0, count)
                .mapToObj(i -> disabled(task(function), "Could not deliver to user" + i + "@example.com: " + reason))
                .toList();
    }

    static List<String> store(Site site, Row... rows) {
        return store(site, List.of(rows));
    }

    /** Deals the rows out to the site's databases in turn, and returns their ids. */
    static List<String> store(Site site, List<Row> rows) {
        List<StoreLedger> stores = site.ledger().stores();
        for (int turn = 0; turn < Math.min(stores.size(), rows.size()); turn++) {
            List<NewTask> share = IntStream.iterate(turn, i -> i < rows.size(), i -> i + stores.size())
                    .mapToObj(i -> new NewTask(
                            TaskCodec.decode(new Entry(rows.get(i), Marks.of(rows.get(i))), System.currentTimeMillis()),
                            null))
                    .toList();
            assertThat(stores.get(turn).add(List.of(Submission.of(share))))
                    .hasOnlyElementsOfType(SubmitResult.Stored.class);
        }
        return rows.stream().map(Row::id).toList();
    }

    static Ended succeeded(String function, String payload, String result) {
        long now = System.currentTimeMillis();
        byte[] task = task(function).put("payload", payload).toBytes();
        return new Ended(
                TaskIds.next(now),
                function,
                null,
                null,
                null,
                Ended.Outcome.SUCCEEDED,
                now,
                now,
                now,
                5,
                1,
                task,
                false,
                result.getBytes(UTF_8),
                false,
                "");
    }

    /** Deals records out to the histories of the site's databases in turn, and returns their ids. */
    static List<String> record(Site site, Ended... records) {
        List<StoreLedger> stores = site.ledger().stores();
        for (int turn = 0; turn < Math.min(stores.size(), records.length); turn++) {
            List<Ended> share = IntStream.iterate(turn, i -> i < records.length, i -> i + stores.size())
                    .mapToObj(i -> records[i])
                    .toList();
            stores.get(turn).write(transaction -> {
                transaction.history().orElseThrow().add(share);
                return true;
            });
        }
        return Stream.of(records).map(Ended::id).toList();
    }

    static List<Row> stored(Site site) {
        return site.rows(Query.all(), 100_000);
    }

    private static Row sent(JsonBuilder task, State state, int remaining, long fromNow, String error) {
        long now = System.currentTimeMillis();
        return scheduled(task, 0).with(new Progress(state, false, now + fromNow, now - 2 * HOUR, 1, remaining, error));
    }
}
