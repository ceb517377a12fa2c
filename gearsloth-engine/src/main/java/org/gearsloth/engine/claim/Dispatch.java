package org.gearsloth.engine.claim;

import static java.util.Objects.requireNonNull;

import java.util.Set;
import org.gearsloth.engine.model.Attempts;
import org.gearsloth.engine.model.CurrentDelivery;
import org.gearsloth.engine.model.Relations;
import org.gearsloth.engine.model.StoredTask;
import org.gearsloth.engine.model.TaskState;
import org.gearsloth.engine.model.Ticket;
import org.gearsloth.engine.policy.EffectiveSettings;
import org.gearsloth.engine.workflow.Workflows;
import org.gearsloth.store.Ended;
import org.gearsloth.task.internal.TaskFields;
import org.gearsloth.task.internal.json.Json;
import org.gearsloth.task.internal.json.JsonBuilder;
import org.gearsloth.task.internal.time.Dates;

/**
 * One delivery that a runner has claimed, and must now send or give back.
 *
 * @param before the task before the claim
 * @param sent the task after the claim
 */
public record Dispatch(StoredTask before, StoredTask sent, EffectiveSettings settings) {
    private static final int ADDED_BYTES = 200;
    private static final Set<String> RENAMED_OPTIONS = Set.of("timeout", "deliveries");

    public String id() {
        return sent.id();
    }

    public String function() {
        return sent.function();
    }

    public int size() {
        return sent.content().size();
    }

    public TaskFields task() {
        return settings.task();
    }

    /** Names the delivery if its controller is built in, and is otherwise empty. */
    public String token() {
        return sent.token();
    }

    public Ticket ticket() {
        return new Ticket(id(), token());
    }

    public long firstDue() {
        return sent.times().firstDue();
    }

    public long timeoutMillis() {
        return delivery().timeoutMillis();
    }

    /** When the task expires, or 0. */
    public long expires() {
        return settings.expires(sent);
    }

    /** Whether no job server can have an earlier job for this task. */
    public boolean isFirst() {
        return !before.attempts().wasSent();
    }

    /** Whether it is the first delivery once more, because that was given back. */
    public boolean isRepeat() {
        return !isFirst() && number() == 1;
    }

    public boolean isLast() {
        return delivery().last();
    }

    /** Whether the task comes from a queue, and not straight from the timeline. */
    public boolean wasQueued() {
        return before.state() instanceof TaskState.Queued;
    }

    /** Which delivery of its task this is, from 1. */
    public int number() {
        return sent.attempts().deliveries();
    }

    /** Whether the store must hear at once that a worker has started: a series' overlap or a slow rate depends on it. */
    public boolean reportsStart() {
        return sent.relations().owner() instanceof Relations.OfSeries
                || settings.policy().limits().hasSlowRate();
    }

    /** How much of the worker's result must be reported whole. */
    public int resultBytes() {
        return sent.relations().owner() instanceof Relations.OfWorkflow ? Workflows.MAX_RESULT_BYTES : Ended.MAX_BYTES;
    }

    /** The task as its controller gets it. A controller has no database, so the fields say what holds for this delivery. */
    public byte[] toJson(String controller) {
        TaskFields task = task();
        Json options = task.optionsWithout(RENAMED_OPTIONS);
        int remaining = settings.remaining(before.attempts());
        boolean limited = remaining != Attempts.UNLIMITED;
        boolean ownTimeout = options != null || timeoutMillis() != task.leaseMillis(TaskFields.DEFAULT_LEASE_MILLIS);
        JsonBuilder json = new JsonBuilder(task.json().size() + ADDED_BYTES)
                .putAll(task.json(), name -> switch (name) {
                    case "id", "controller", "at", "first_run" -> true;
                    case "runner_retry_count" -> limited;
                    case "runner_retry_timeout" -> ownTimeout;
                    case "gearsloth" -> options != null;
                    default -> false;
                })
                .put("id", id())
                .put("controller", controller)
                .put("at", Dates.format(firstDue()))
                .put("first_run", Dates.format(sent.attempts().firstRun()));
        if (options != null) {
            json.putJson("gearsloth", options.text());
        }
        if (limited) {
            json.put("runner_retry_count", remaining);
        }
        if (ownTimeout) {
            json.putSeconds("runner_retry_timeout", timeoutMillis());
        }
        return json.toBytes();
    }

    private CurrentDelivery delivery() {
        return requireNonNull(sent.delivery());
    }
}
