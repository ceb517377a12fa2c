package org.gearsloth.admin.internal.query;

import static java.util.stream.Collectors.groupingBy;
import static java.util.stream.Collectors.toSet;

import java.time.Duration;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import org.gearsloth.engine.delivery.Protocol;
import org.gearsloth.engine.ledger.StoreLedger;
import org.gearsloth.engine.model.CurrentDelivery;
import org.gearsloth.engine.model.StoredTask;
import org.gearsloth.engine.model.Ticket;
import org.gearsloth.engine.model.Workload;
import org.gearsloth.engine.query.Workers;
import org.gearsloth.engine.runtime.Countdown;
import org.gearsloth.task.internal.Functions;

/**
 * What the stores and the job servers together say of the way from a due task to its worker. A store alone cannot tell
 * whether a task that it has sent has reached a worker, or whether the daemons are there to send the next.
 *
 * @param controller the default controller's function
 * @param overdueSince when the oldest task fell due that no runner has taken in time, or {@link Workload#NEVER}
 * @param sent by function, the tasks that built-in controllers have
 * @param queuedSince by id, those of them that no worker has, and since when each has waited for one
 */
public record DeliverySurvey(
        long at,
        Fleet fleet,
        String controller,
        long overdueSince,
        Map<String, List<StoredTask>> sent,
        Map<String, Long> queuedSince)
        implements Workers {
    /** A runner that is well takes a due task well within this time, after its next poll. */
    static final long RUNNER_PATIENCE_MILLIS = 5000;

    private static final int MAX_SENT = 20_000;
    private static final int MAX_ASKED = 1000;
    private static final Duration PATIENCE = Duration.ofSeconds(1);

    private record Sent(StoredTask task, long sentAt) {
        /** A task that was sent before has had a retry delay or a snooze since it fell due, which is no lateness. */
        long waitingSince() {
            return sentAt <= task.attempts().firstRun() ? task.times().fellDue() : sentAt;
        }
    }

    /** Throws {@link StoreException} only if no database answers. */
    public static DeliverySurvey take(Databases databases, Fleet fleet, String controller, long now) {
        long overdueSince =
                databases.gather(store -> overdue(store, now)).items().stream().reduce(Workload.NEVER, Math::min);
        Map<String, List<Sent>> sent = databases.gather(store -> sent(store, now)).items().stream()
                .collect(groupingBy(each -> each.task.function()));
        Map<String, List<StoredTask>> tasks = new HashMap<>();
        Map<String, Long> queuedSince = new HashMap<>();
        sent.forEach((function, own) -> {
            tasks.put(function, own.stream().map(Sent::task).toList());
            unstarted(fleet, controller, function, own)
                    .forEach(each -> queuedSince.put(each.task.id(), each.waitingSince()));
        });
        return new DeliverySurvey(now, fleet, controller, overdueSince, tasks, queuedSince);
    }

    /** Whether no task can get to a worker, or have its outcome stored, for lack of a daemon or a job server. */
    public boolean isOutage() {
        return overdueSince != Workload.NEVER
                || fleet.serving(controller).isEmpty()
                || fleet.serving(Functions.DONE).isEmpty();
    }

    /** With every job server down, nothing is known against the workers. */
    @Override
    public Supply supply(String function) {
        if (fleet.workersOf(function).orElse(1) == 0) {
            return Supply.NONE;
        }
        return isOutage() ? Supply.CUT_OFF : fleet.queued(function) > 0 ? Supply.BUSY : Supply.FREE;
    }

    @Override
    public boolean hasQueued(String id) {
        return queuedSince.containsKey(id);
    }

    public Set<String> queued() {
        return queuedSince.keySet();
    }

    public List<StoredTask> sent(String function) {
        return sent.getOrDefault(function, List.of());
    }

    /** For each of a function's tasks that are only queued, since when it has waited. */
    public List<Long> queuedSince(String function) {
        return sent(function).stream()
                .map(task -> queuedSince.get(task.id()))
                .filter(Objects::nonNull)
                .toList();
    }

    private static List<Long> overdue(StoreLedger store, long now) {
        long next = store.read(snapshot -> snapshot.nextDue(Long.MIN_VALUE)).orElse(Workload.NEVER);
        return next <= now - store.settings().pollMillis() - RUNNER_PATIENCE_MILLIS ? List.of(next) : List.of();
    }

    private static List<Sent> sent(StoreLedger store, long now) {
        List<Sent> sent = new ArrayList<>();
        for (StoredTask task : store.listing().sent(MAX_SENT)) {
            CurrentDelivery delivery = task.delivery();
            if (delivery != null && !delivery.isLease()) {
                long sentAt = delivery.deadline()
                        - delivery.timeoutMillis()
                        - store.settings().earlyMillis();
                sent.add(new Sent(task, Math.min(now, sentAt)));
            }
        }
        return sent;
    }

    /**
     * The job servers' counts say how many of a function's deliveries no worker has. One that is in neither count is on
     * its way to or from a worker, unless no controller is left to carry it.
     */
    private static List<Sent> unstarted(Fleet fleet, String controller, String function, List<Sent> sent) {
        long notRunning = Math.max(0, sent.size() - fleet.running(function));
        boolean stranded = !fleet.up().isEmpty() && fleet.serving(controller).isEmpty();
        long count = stranded ? notRunning : Math.min(notRunning, fleet.queued(function));
        if (count == 0 || count == sent.size()) {
            return count == 0 ? List.of() : sent;
        }
        List<Sent> oldestFirst = sent.stream()
                .sorted(Comparator.comparingLong(Sent::sentAt).thenComparing(each -> each.task.id()))
                .toList();
        Set<String> started = knownToHaveStarted(fleet, oldestFirst);
        return oldestFirst.stream()
                .sorted(Comparator.comparing(each -> !started.contains(each.task.id())))
                .skip(sent.size() - count)
                .toList();
    }

    /** Workers mostly take the oldest job, but a priority can change that. A delivery's own job says what happened. */
    private static Set<String> knownToHaveStarted(Fleet fleet, List<Sent> oldestFirst) {
        List<CompletableFuture<String>> answers = new ArrayList<>();
        for (Sent each : oldestFirst.subList(0, Math.min(MAX_ASKED, oldestFirst.size()))) {
            Ticket ticket = new Ticket(each.task.id(), each.task.token());
            fleet.up()
                    .forEach(server -> answers.add(server.link()
                            .statusByUnique(ticket.unique())
                            .handle((status, failure) ->
                                    status != null && status.denominator() == Protocol.STARTED ? ticket.id() : "")));
        }
        answers.forEach(Countdown.of(PATIENCE)::await);
        return answers.stream().map(answer -> answer.getNow("")).collect(toSet());
    }
}
