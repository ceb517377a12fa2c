package org.gearsloth.runner.internal;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import org.gearsloth.engine.claim.Maintenance;
import org.gearsloth.engine.config.TaskLog;
import org.gearsloth.engine.delivery.DeliverySearch;
import org.gearsloth.engine.delivery.Protocol;
import org.gearsloth.engine.jobs.Server;
import org.gearsloth.engine.ledger.StoreLedger;
import org.gearsloth.engine.model.Report;
import org.gearsloth.engine.model.Report.Kind;
import org.gearsloth.engine.model.Ticket;
import org.gearsloth.engine.runtime.Services;
import org.gearsloth.engine.storage.TaskTable;
import org.gearsloth.gearman.JobStatus;
import org.gearsloth.gearman.internal.DeferredWakeups;
import org.jspecify.annotations.Nullable;

/**
 * Finds the deliveries that were lost with a job server or a role, or whose controller hangs. It asks the job servers
 * about each delivery that the database has as under way.
 *
 * <p>Another runner may use job servers that this one does not. So a delivery that cannot be found is first marked as
 * <em>doubted</em>, and is lost only if no runner has found it after some more seconds of looking.
 */
public final class Audit {
    /** Most deliveries end sooner than this, and are never asked about. */
    private static final long YOUNG_MILLIS = 1000;

    static final long DOUBT_MILLIS = 3500;

    /**
     * A doubt lasts this long if a job server or the database was out of reach during it. Only this runner may have been
     * cut off, and whoever holds the delivery needs time to come back too.
     */
    static final long DISTURBED_DOUBT_MILLIS = 8000;

    /** A round that took longer than this was held up, and counts toward a doubt only for this long. */
    private static final long LONGEST_ROUND_MILLIS = 2000;

    /** How long a delivery that another runner has found is left to that one. */
    private static final long TRUST_MILLIS = 5000;

    private static final long MIN_SILENCE_MILLIS = 4 * Protocol.BEAT_MILLIS;

    /** A controller that still runs has replaced a silent connection by then, however long the task's timeout is. */
    private static final long MAX_SILENCE_MILLIS = 30_000;

    /** The patience for a controller that has never sent a sign of life, and may never have got the job. */
    private static final long FIRST_SIGN_MILLIS = 10_000;

    /** What the earlier rounds have shown of one delivery. It outlasts outages, or a flapping server would reset it. */
    private static final class Observations {
        long beat = -1;
        long beatSeenAt;

        /** The mark of the doubt that is being timed, or 0. */
        long doubt;

        long doubtedMillis;
        boolean disturbed;
        long trustedUntil = Long.MIN_VALUE;
    }

    private record Question(Maintenance.Sent sent, CompletableFuture<DeliverySearch.Answer> answer) {}

    private final Services services;
    private final StoreLedger ledger;
    private final Maintenance maintenance;
    private final List<Question> questions = new ArrayList<>();
    private Map<Ticket, Observations> observations = new HashMap<>();
    private List<Server> asked = List.of();
    private long askedAt;

    public Audit(Services services, StoreLedger ledger) {
        this.services = services;
        this.ledger = ledger;
        maintenance = ledger.maintenance();
    }

    /** Judges by the answers to the last round's questions, and asks the next round's. */
    public void step() {
        DeliverySearch search = services.transport().search();
        boolean answered = questions.stream().allMatch(question -> question.answer.isDone());
        boolean sameServers = search.servers().equals(asked);
        if (sameServers && !answered) {
            return;
        }
        if (!sameServers) {
            observations.values().forEach(each -> each.disturbed = true);
        }
        List<Report> verdicts = answered ? judge() : List.of();
        questions.clear();
        asked = search.servers();
        apply(verdicts);
        if (!asked.isEmpty()) {
            ask(search);
        }
    }

    /** For after an outage of the database, in which no runner could have answered a doubt. */
    public void forget() {
        observations.values().forEach(each -> each.disturbed = true);
        questions.clear();
    }

    private void ask(DeliverySearch search) {
        long now = services.clock().millis();
        askedAt = services.ticker().millis();
        Map<Ticket, Observations> kept = new HashMap<>();
        maintenance.forEachSent(page -> DeferredWakeups.around(() -> page.forEach(sent -> {
            if (Math.abs(now - (sent.leaseEnd() - sent.timeoutMillis())) >= YOUNG_MILLIS) {
                kept.put(sent.ticket(), requireNonNullElse(observations.get(sent.ticket()), new Observations()));
                questions.add(new Question(sent, search.find(sent.ticket())));
            }
        })));
        observations = kept;
    }

    private List<Report> judge() {
        long now = services.ticker().millis();
        List<Report> verdicts = new ArrayList<>();
        for (Question question : questions) {
            Maintenance.Sent sent = question.sent;
            DeliverySearch.Answer answer = question.answer.join();
            Observations seen = requireNonNull(observations.get(sent.ticket()));
            Report verdict = isAlive(sent, answer.status(), seen, now)
                    ? found(sent, seen)
                    : missed(sent, answer.isComplete(), seen, now);
            if (verdict != null) {
                verdicts.add(verdict);
            }
        }
        return verdicts;
    }

    private static boolean isAlive(Maintenance.Sent sent, @Nullable JobStatus status, Observations seen, long now) {
        if (status == null) {
            return false;
        }
        if (status.queued() || status.numerator() != seen.beat) {
            seen.beat = status.queued() ? -1 : status.numerator();
            seen.beatSeenAt = now;
        }
        // The doubt's own time counts toward the timeout.
        long patience = Math.max(MIN_SILENCE_MILLIS, sent.timeoutMillis() - DOUBT_MILLIS);
        return now - seen.beatSeenAt < Math.min(patience, seen.beat == 0 ? FIRST_SIGN_MILLIS : MAX_SILENCE_MILLIS);
    }

    private static @Nullable Report found(Maintenance.Sent sent, Observations seen) {
        seen.doubt = 0;
        return sent.doubtedAt() == 0 ? null : sent.ticket().news(Kind.FOUND, 0);
    }

    private @Nullable Report missed(Maintenance.Sent sent, boolean allAnswered, Observations seen, long now) {
        if (sent.doubtedAt() != seen.doubt) {
            seen.trustedUntil = sent.doubtedAt() == 0 ? now + TRUST_MILLIS : seen.trustedUntil;
            seen.doubt = sent.doubtedAt();
            seen.doubtedMillis = 0;
            seen.disturbed = false;
        } else {
            seen.doubtedMillis += Math.min(now - askedAt, LONGEST_ROUND_MILLIS);
        }
        if (sent.doubtedAt() == 0) {
            return now < seen.trustedUntil ? null : sent.ticket().news(Kind.DOUBTED, 0);
        }
        seen.disturbed |= !allAnswered;
        if (seen.doubtedMillis < (seen.disturbed ? DISTURBED_DOUBT_MILLIS : DOUBT_MILLIS)) {
            return null;
        }
        String task = sent.ticket().id();
        TaskLog.about(task, null).debug("Task {} was lost on its way, and will be sent again", task);
        return sent.ticket().news(Kind.LOST, sent.doubtedAt());
    }

    private void apply(List<Report> reports) {
        for (int from = 0; from < reports.size(); from += TaskTable.BATCH_ROWS) {
            ledger.apply(reports.subList(from, Math.min(reports.size(), from + TaskTable.BATCH_ROWS)));
        }
    }
}
