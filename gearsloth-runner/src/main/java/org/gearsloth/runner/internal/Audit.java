package org.gearsloth.runner.internal;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.stream.Stream;
import org.gearsloth.engine.claim.Maintenance;
import org.gearsloth.engine.claim.Maintenance.Sent;
import org.gearsloth.engine.delivery.Protocol;
import org.gearsloth.engine.jobs.Server;
import org.gearsloth.engine.jobs.WorkerDirectory;
import org.gearsloth.engine.ledger.StoreLedger;
import org.gearsloth.engine.model.Report;
import org.gearsloth.engine.model.Report.Kind;
import org.gearsloth.engine.model.Ticket;
import org.gearsloth.engine.runtime.Services;
import org.gearsloth.engine.storage.TaskTable;
import org.gearsloth.gearman.JobStatus;
import org.gearsloth.gearman.internal.DeferredWakeups;
import org.jspecify.annotations.Nullable;
import org.tinylog.Logger;

/**
 * Finds the deliveries that were lost with a job server or a role, or whose controller hangs, by asking the job servers
 * about each one that the database has as under way.
 *
 * <p>Another runner may use job servers that this one does not. So a delivery that cannot be found is first marked as
 * doubted, and is lost only if no runner has found it some seconds later.
 */
public final class Audit {
    /** Most deliveries end sooner, and are never asked about. */
    private static final long YOUNG_MILLIS = 1000;

    private static final long DOUBT_MILLIS = 3500;

    /** While a job server is out of reach, it may be only this runner that is cut off. */
    private static final long PARTIAL_DOUBT_MILLIS = 8000;

    /** How long a delivery that another runner has found is left to that one. */
    private static final long TRUST_MILLIS = 5000;

    private static final long MIN_SILENCE_MILLIS = 4 * Protocol.BEAT_MILLIS;

    /** A controller that still runs has replaced a silent connection by then, however long the task's timeout is. */
    private static final long MAX_SILENCE_MILLIS = 30_000;
    /** The patience for a controller that has never sent a sign of life, and may never have got the job. */
    private static final long FIRST_SIGN_MILLIS = 10_000;

    private static final class Trail {
        long beat = -1;
        long beatAt;
        long doubtedAt;
        long doubtSeenAt;
        long trustedUntil = Long.MIN_VALUE;
    }

    private record Question(Sent sent, CompletableFuture<List<JobStatus>> answers) {}

    private final Services services;
    private final StoreLedger ledger;
    private final Maintenance upkeep;
    private final List<Question> questions = new ArrayList<>();
    private Map<Ticket, Trail> trails = new HashMap<>();
    private List<Server> asked = List.of();
    private volatile List<Server> deserted = List.of();

    public Audit(Services services, StoreLedger ledger) {
        this.services = services;
        this.ledger = ledger;
        upkeep = ledger.maintenance();
    }

    /** Judges by the answers to the last round's questions, and asks the next round's. */
    public void step() {
        List<Server> responsive = services.directory().responsive();
        List<Report> verdicts = new ArrayList<>();
        if (!responsive.equals(asked)) {
            // Whoever holds a delivery needs time to come back too.
            trails.clear();
        } else if (questions.stream().allMatch(question -> question.answers.isDone())) {
            judge(verdicts);
        } else {
            return;
        }
        questions.clear();
        asked = responsive;
        apply(verdicts);
        if (!asked.isEmpty()) {
            ask();
        }
    }

    /** For after a break, in which nobody could have answered a doubt. */
    public void forget() {
        trails.clear();
        questions.clear();
    }

    private void ask() {
        long now = services.clock().millis();
        List<Server> without = asked.stream()
                .filter(server -> !services.directory().servesAny(server, Protocol.deliveries("")))
                .toList();
        deserted = without.size() < asked.size() ? without : List.of();

        upkeep.forEachSent(page -> DeferredWakeups.around(() -> page.forEach(sent -> {
            if (Math.abs(now - (sent.leaseEnd() - sent.timeoutMillis())) >= YOUNG_MILLIS) {
                questions.add(new Question(sent, find(sent.ticket())));
            }
        })));
    }

    private CompletableFuture<List<JobStatus>> find(Ticket ticket) {
        List<Server> servers = asked;
        CompletableFuture<List<JobStatus>> found = known(servers, ticket.unique());
        // In the order in which a delivery can change its name, so that it is not missed as it does.
        for (String suffix : Stream.concat(Protocol.HANDED_OVER.stream(), Stream.of(Protocol.REPORTED))
                .toList()) {
            found = found.thenCompose(statuses -> statuses.isEmpty()
                    ? known(servers, ticket.unique() + suffix)
                            // An outcome that an ejector holds waits for the database, and sends no signs of life.
                            .thenApply(more -> suffix.equals(Protocol.REPORTED) && !more.isEmpty()
                                    ? List.of(new JobStatus(true, false, 0, 0))
                                    : more)
                    : CompletableFuture.completedFuture(statuses));
        }
        return found;
    }

    /** A job that is queued where no controller serves, while one serves elsewhere, is as good as lost. */
    private CompletableFuture<List<JobStatus>> known(List<Server> servers, String unique) {
        return WorkerDirectory.locate(servers, unique)
                .thenApply(statuses -> statuses.entrySet().stream()
                        .filter(found -> found.getValue().running()
                                || (found.getValue().known()
                                        && (unique.endsWith(Protocol.REPORTED) || !deserted.contains(found.getKey()))))
                        .map(Map.Entry::getValue)
                        .toList());
    }

    private void judge(List<Report> verdicts) {
        long now = services.ticker().millis();
        Map<Ticket, Trail> kept = new HashMap<>();
        for (Question question : questions) {
            if (!question.answers.isCompletedExceptionally()) {
                Sent sent = question.sent;
                Trail trail = trails.getOrDefault(sent.ticket(), new Trail());
                kept.put(sent.ticket(), trail);
                Report verdict = isAlive(sent, question.answers.join(), trail, now)
                                || services.shortcut().unmarked().contains(sent.ticket())
                        ? found(sent, trail)
                        : missed(sent, trail, now);
                if (verdict != null) {
                    verdicts.add(verdict);
                }
            }
        }
        trails = kept;
    }

    private static boolean isAlive(Sent sent, List<JobStatus> statuses, Trail trail, long now) {
        if (statuses.isEmpty()) {
            return false;
        }
        JobStatus status = statuses.get(0);
        if (status.queued() || status.numerator() != trail.beat) {
            trail.beat = status.queued() ? -1 : status.numerator();
            trail.beatAt = now;
        }
        // The doubt's own time counts toward the timeout.
        long patience = Math.max(MIN_SILENCE_MILLIS, sent.timeoutMillis() - DOUBT_MILLIS);
        return now - trail.beatAt < Math.min(patience, trail.beat == 0 ? FIRST_SIGN_MILLIS : MAX_SILENCE_MILLIS);
    }

    private static @Nullable Report found(Sent sent, Trail trail) {
        trail.doubtedAt = 0;
        return sent.doubtedAt() == 0 ? null : sent.ticket().news(Kind.FOUND, 0);
    }

    private @Nullable Report missed(Sent sent, Trail trail, long now) {
        if (sent.doubtedAt() != trail.doubtedAt) {
            trail.trustedUntil = sent.doubtedAt() == 0 ? now + TRUST_MILLIS : trail.trustedUntil;
            trail.doubtedAt = sent.doubtedAt();
            trail.doubtSeenAt = now;
        }
        if (sent.doubtedAt() == 0) {
            return now < trail.trustedUntil ? null : sent.ticket().news(Kind.DOUBTED, 0);
        }
        boolean whole = asked.size() == services.directory().servers().size();
        if (now - trail.doubtSeenAt < (whole ? DOUBT_MILLIS : PARTIAL_DOUBT_MILLIS)) {
            return null;
        }
        Logger.debug(
                "Task {} was lost on its way, and will be sent again",
                sent.ticket().id());
        return sent.ticket().news(Kind.LOST, sent.doubtedAt());
    }

    private void apply(List<Report> reports) {
        for (int from = 0; from < reports.size(); from += TaskTable.BATCH_ROWS) {
            ledger.apply(reports.subList(from, Math.min(reports.size(), from + TaskTable.BATCH_ROWS)));
        }
    }
}
