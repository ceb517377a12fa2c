package org.gearsloth.system.promises;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.time.ZoneOffset;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import org.gearsloth.engine.model.NewTask;
import org.gearsloth.engine.policy.Policy;
import org.gearsloth.engine.storage.TaskCodec;
import org.gearsloth.engine.submit.Submission;
import org.gearsloth.engine.submit.SubmitResult;
import org.gearsloth.store.Progress;
import org.gearsloth.store.Row;
import org.gearsloth.store.StoreException;
import org.gearsloth.system.Site;
import org.gearsloth.task.internal.TaskRef;
import org.gearsloth.task.internal.json.Json;
import org.gearsloth.testkit.Await;

/** A site's store, reached without any daemon. */
final class Stored {
    private Stored() {}

    static Progress progress(Site site, String id) {
        return find(site, id).orElseThrow().progress();
    }

    static void awaitEjection(Site site, String id) {
        Await.until("the ejection of " + id, () -> find(site, id).isEmpty());
    }

    /** Sets the policy of {@code f}. */
    static void policy(Site site, String members) {
        String json = "{" + members.replace('\'', '"') + "}";
        site.ledger().setPolicy("f", Policy.parse(Json.parse(json.getBytes(UTF_8))));
    }

    /** Stores a task as an injector would, and returns its id. Apostrophes stand for quotes. */
    static String add(Site site, String task) {
        return add(site, List.of(task)).get(0);
    }

    /** Stores tasks whose payloads are the numbers from 0, with the given further fields. */
    static void fill(Site site, int count, String fields) {
        for (int first = 0; first < count; first += 10_000) {
            add(
                    site,
                    IntStream.range(first, Math.min(count, first + 10_000))
                            .mapToObj(n -> "{'payload':" + n + "," + fields + "}")
                            .toList());
        }
    }

    private static List<String> add(Site site, List<String> tasks) {
        long now = System.currentTimeMillis();
        List<NewTask> entries = tasks.stream()
                .map(task -> Json.parse(task.replace('\'', '"').getBytes(UTF_8)))
                .map(task -> NewTask.of(task, now, ZoneOffset.UTC))
                .toList();
        List<SubmitResult> outcomes = new ArrayList<>();
        Await.until("the store to take the tasks", () -> {
            outcomes.addAll(0, site.ledger().add(List.of(Submission.of(entries))));
            return outcomes.get(0) instanceof SubmitResult.Stored;
        });
        return ((SubmitResult.Stored) outcomes.get(0)).ids();
    }

    /** On a crowded machine, the test's own connection can time out. */
    private static Optional<Row> find(Site site, String id) {
        for (int tries = 1; ; tries++) {
            try {
                return site.ledger()
                        .find(new TaskRef.ById(id))
                        .map(task -> TaskCodec.encode(task).row());
            } catch (StoreException e) {
                if (tries == 5) {
                    throw e;
                }
            }
        }
    }
}
