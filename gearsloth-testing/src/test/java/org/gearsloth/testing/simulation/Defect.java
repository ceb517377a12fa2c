package org.gearsloth.testing.simulation;

import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.CompletionStage;
import org.gearsloth.daemon.Controller;
import org.gearsloth.daemon.Delivery;
import org.gearsloth.engine.policy.StoreSettings;
import org.gearsloth.gearman.Priority;
import org.gearsloth.retry.internal.RetryController;
import org.gearsloth.store.Queues;
import org.gearsloth.store.internal.FullQueues;
import org.gearsloth.store.internal.GroupState;

/** A fault that is planted under the engine or in a controller, and the promise that the simulation must see broken. */
enum Defect {
    NONE(""),
    /** A controller takes a failure for a success. */
    SWALLOWED_FAILURE("1"),
    /** Runners send tasks a little early. */
    HASTY_RUNNER("3"),
    /** A controller calls its worker again after a success. */
    SECOND_CALL("4"),
    /** The claim does not see the queue of high priority. */
    BLIND_TO_PRIORITY("11"),
    /** A pause is stored, and nobody reads it. */
    IGNORED_PAUSE("14"),
    /** The audit sees no delivery, so a lost one stays lost. */
    BLIND_AUDIT("16"),
    /** The claim counts no running task toward a limit. */
    UNCOUNTED_PLACES("limit"),
    /** The claim misses the first of the groups whose turn has come. */
    SKIPPED_TURN("turn"),
    /** A retrying task does not keep its ordered group waiting. */
    FORGOTTEN_HOLDER("order"),
    /** The claim counts one running task too many. */
    LEAKED_PLACE("idle");

    final String promise;

    Defect(String promise) {
        this.promise = promise;
    }

    /** What the store's method of this name answers in place of the truth. */
    Object distort(String method, Object answer) {
        if (answer instanceof FullQueues.Overview overview) {
            return new FullQueues.Overview(
                    overview.nextDue(),
                    this == IGNORED_PAUSE ? Set.of() : overview.paused(),
                    this == BLIND_TO_PRIORITY ? withoutHighHeads(overview.heads()) : overview.heads());
        }
        return switch (this) {
            case BLIND_TO_PRIORITY -> method.equals("heads") ? withoutHighHeads((List<?>) answer) : answer;
            case IGNORED_PAUSE -> method.equals("paused") && answer instanceof Set ? Set.of() : answer;
            case BLIND_AUDIT -> method.equals("watched") ? List.of() : answer;
            case UNCOUNTED_PLACES -> method.equals("countSent") ? Map.of() : answer;
            case SKIPPED_TURN ->
                method.equals("ready") && answer instanceof List<?> groups && groups.size() > 1
                        ? groups.subList(1, groups.size())
                        : answer;
            case FORGOTTEN_HOLDER ->
                answer instanceof List<?> found
                        ? found.stream().map(Defect::withoutHolder).toList()
                        : answer;
            case LEAKED_PLACE -> method.equals("countSent") ? withOneMore((Map<?, ?>) answer) : answer;
            default -> answer;
        };
    }

    StoreSettings settings() {
        StoreSettings usual = StoreSettings.DEFAULT;
        return new StoreSettings(
                usual.pollMillis(), this == HASTY_RUNNER ? 30 : 0, usual.leaseMillis(), usual.retention());
    }

    Controller controller() {
        Controller retry = new RetryController();
        return new Controller() {
            @Override
            public String name() {
                return retry.name();
            }

            @Override
            public CompletionStage<?> control(Delivery delivery) {
                CompletionStage<?> outcome = retry.control(delivery);
                return switch (Defect.this) {
                    case SWALLOWED_FAILURE -> outcome.exceptionally(failure -> null);
                    case SECOND_CALL -> outcome.thenCompose(result -> delivery.call());
                    default -> outcome;
                };
            }
        };
    }

    private static List<Queues.Head> withoutHighHeads(List<?> heads) {
        return heads.stream()
                .map(Queues.Head.class::cast)
                .filter(head -> head.priority() != Priority.HIGH)
                .toList();
    }

    private static Object withoutHolder(Object found) {
        return found instanceof GroupState group ? group.withHolder(null) : found;
    }

    private static Object withOneMore(Map<?, ?> counts) {
        Map<Object, Object> more = new HashMap<>(counts);
        more.put("leaked", 1);
        return more;
    }
}
