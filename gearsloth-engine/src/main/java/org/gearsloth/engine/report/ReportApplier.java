package org.gearsloth.engine.report;

import static java.util.Objects.requireNonNull;

import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.gearsloth.engine.claim.ClaimBatch;
import org.gearsloth.engine.lifecycle.ChangeSet;
import org.gearsloth.engine.model.EffectiveSettings;
import org.gearsloth.engine.model.Report;
import org.gearsloth.engine.model.Report.Kind;
import org.gearsloth.engine.model.Report.News;
import org.gearsloth.engine.storage.Entries;
import org.gearsloth.engine.storage.Notes;
import org.gearsloth.engine.storage.Notes.Note;
import org.gearsloth.engine.storage.Rows;
import org.gearsloth.store.Ended;
import org.gearsloth.store.Entry;
import org.gearsloth.store.Place;
import org.gearsloth.store.Progress;
import org.gearsloth.store.State;
import org.gearsloth.task.internal.input.BadInputException;

/** Applies a batch of reports within one transaction. A report on an unknown task does nothing. */
public final class ReportApplier {
    private static final String TIMED_OUT = "No result within runner_retry_timeout";

    private final ChangeSet changes;

    private ReportApplier(ChangeSet changes) {
        this.changes = changes;
    }

    public static void apply(ChangeSet changes, List<Report> batch) {
        ReportApplier applier = new ReportApplier(changes);
        // A task's second report must see what its first did, so it goes in a second round.
        for (List<Report> left = batch; !left.isEmpty(); changes.flush()) {
            Map<String, Report> round = new LinkedHashMap<>();
            List<Report> later = new ArrayList<>();
            for (Report report : left) {
                String id = Rows.idOf(changes.store(), report.task()).orElse(null);
                if (id != null && round.putIfAbsent(id, report) != null) {
                    later.add(report);
                }
            }
            for (Entry entry : changes.queues().find(List.copyOf(round.keySet()))) {
                applier.apply(entry, requireNonNull(round.get(entry.id())));
            }
            left = later;
        }
    }

    private void apply(Entry entry, Report report) {
        if (report instanceof Report.Steps steps) {
            apply(entry, new Report.Done(steps.task(), steps.token(), steps.result(), steps.runMillis()));
        } else if (report instanceof Report.Done done) {
            if (!Entries.isHidden(entry)) {
                changes.succeed(entry, done);
            } else if (done.token().isEmpty() || done.token().equals(Entries.token(entry))) {
                changes.delete(entry);
            }
        } else if (report instanceof News news) {
            if (isCurrent(entry, news)) {
                apply(entry, news);
            } else if (news.token().isEmpty() && (news.kind() == Kind.FAILED || news.kind() == Kind.NOTED)) {
                changes.update(entry, Entries.withError(entry, news.text(), changes.now()));
            }
        }
    }

    private boolean isCurrent(Entry entry, News news) {
        if (!news.token().equals(Entries.token(entry))) {
            return false;
        }
        Progress progress = entry.row().progress();
        return entry.marks().place() == Place.SENT
                || Entries.isRunning(entry, changes.now())
                || (progress.state() == State.RUNNING
                        && progress.deliveries() > 0
                        // A report can arrive twice, and the second must not refund an earlier delivery.
                        && (news.kind() == Kind.EXTENDED || !(progress.parked() || Entries.hasFailed(entry))));
    }

    private void apply(Entry entry, News news) {
        Notes notes = Notes.of(entry);
        switch (news.kind()) {
            case NOTED -> changes.update(entry, Entries.withError(entry, news.text(), changes.now()));
            case STARTED -> note(entry, notes.with(Note.STARTED, 1));
            case ABANDONED -> note(entry, notes.with(Note.TIMEOUT, 0));
            case DOUBTED -> note(entry, notes.has(Note.DOUBTED) ? notes : notes.with(Note.DOUBTED, changes.now()));
            case FOUND -> note(entry, notes.without(Note.DOUBTED));
            case EXTENDED -> extend(entry, news.millis());
            case LAPSED -> lapse(entry);
            default -> {
                if (news.kind() != Kind.LOST || news.millis() == 0 || news.millis() == notes.number(Note.DOUBTED, 0)) {
                    endDelivery(entry, news);
                }
            }
        }
    }

    private void endDelivery(Entry entry, News news) {
        if (Entries.isHidden(entry)) {
            changes.delete(entry);
            return;
        }
        try {
            switch (news.kind()) {
                case FAILED -> failed(Entries.withError(entry, news.text(), changes.now()), news.millis());
                case GAVE_UP ->
                    changes.fail(Entries.withError(entry, "The worker gave up: " + news.text(), changes.now()));
                default -> refund(entry, news);
            }
        } catch (BadInputException e) {
            ClaimBatch.failUnreadable(changes, entry, e);
        }
    }

    private void note(Entry entry, Notes notes) {
        if (!notes.equals(Notes.of(entry))) {
            changes.update(entry, Entries.with(entry, notes));
        }
    }

    private void extend(Entry entry, long millis) {
        Progress was = entry.row().progress();
        long due = Rows.later(changes.horizon(), millis);
        if (due > was.due()) {
            Place place = entry.marks().place() == Place.SENT ? Place.SENT : Place.TIMELINE;
            changes.update(entry, Entries.moved(entry, place, was.withDue(due), Notes.of(entry)));
        }
    }

    private void lapse(Entry entry) {
        Progress was = entry.row().progress();
        if (was.due() > changes.horizon()) {
            return;
        }
        if (was.state() == State.DISABLED) {
            changes.fail(Entries.withError(entry, TIMED_OUT, changes.now()));
        } else {
            changes.update(entry, Entries.moved(entry, Place.TIMELINE, was, Notes.of(entry)));
        }
    }

    private void failed(Entry entry, long waitMillis) {
        Progress was = entry.row().progress();
        if (was.state() == State.DISABLED) {
            changes.fail(entry);
            return;
        }
        EffectiveSettings terms = changes.terms(entry);
        long millis = terms.retryDelayMillis(was.deliveries() - 1).orElse(waitMillis);
        changes.occurrences().tell(entry, was.lastError());
        Notes notes = Entries.notesAfterDelivery(entry)
                .with(Note.FAILED_DELIVERY, was.deliveries())
                .with(Note.FAILED_AT, changes.now());
        sendAgain(entry, terms, millis < 0 ? was : was.withDue(Rows.later(changes.horizon(), millis)), notes);
    }

    private void refund(Entry entry, News news) {
        Progress was = entry.row().progress();
        boolean untouched = news.kind() == Kind.RETURNED && was.deliveries() == 1;
        Progress refunded = new Progress(
                untouched || news.kind() == Kind.SNOOZED ? State.SCHEDULED : State.RUNNING,
                false,
                Rows.later(changes.horizon(), news.millis()),
                was.firstRun(),
                was.deliveries() - 1,
                was.remaining() == Progress.UNLIMITED ? Progress.UNLIMITED : was.remaining() + 1,
                was.lastError());
        Notes notes = Entries.notesAfterDelivery(entry);
        notes = news.kind() == Kind.RETURNED ? notes : notes.without(Note.FAILED_DELIVERY);
        EffectiveSettings terms = changes.terms(entry);
        if (news.kind() != Kind.LOST && news.millis() > 0) {
            sendAgain(entry, terms, refunded, notes);
        } else if (terms.isExpired(entry, changes.now())) {
            expire(entry, refunded);
        } else {
            // A snooze of no length goes to the back, so that it cannot keep the others from their turn.
            long place = news.kind() == Kind.SNOOZED ? changes.now() : Entries.fellDue(entry);
            changes.update(
                    entry, Entries.parked(entry, Place.WAITING, refunded.withDue(place), notes, terms.expires(entry)));
        }
    }

    private void sendAgain(Entry entry, EffectiveSettings terms, Progress progress, Notes notes) {
        if (terms.isExpired(entry, progress.due())) {
            expire(entry, progress);
        } else {
            changes.update(entry, Entries.moved(entry, Place.TIMELINE, progress, notes));
        }
    }

    private void expire(Entry entry, Progress progress) {
        changes.end(Entries.with(entry, progress, Entries.notesAfterDelivery(entry)), Ended.Outcome.EXPIRED);
    }
}
