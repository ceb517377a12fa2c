package org.gearsloth.admin.internal.check;

import static org.gearsloth.admin.internal.check.Finding.fault;
import static org.gearsloth.admin.internal.check.Finding.note;

import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.gearsloth.admin.internal.query.Databases;
import org.gearsloth.admin.internal.query.DeliverySurvey;
import org.gearsloth.admin.internal.query.Endings;
import org.gearsloth.admin.internal.query.Series;
import org.gearsloth.engine.model.Failure;
import org.gearsloth.engine.model.Phase;
import org.gearsloth.engine.query.Status;
import org.gearsloth.engine.query.Workers;

/** Tells whether each series' latest run happened, and went well. */
record SeriesHealth(Databases databases, DeliverySurvey survey, long lateMillis, long now) {
    private static final int PAGE_ROWS = 500;
    private static final int MAX_SERIES = 5000;

    /** Nothing, for those that are well. */
    List<Finding> all() {
        List<Finding> findings = new ArrayList<>();
        String after = "";
        for (int read = 0; read < MAX_SERIES; read += PAGE_ROWS) {
            List<Series> page = Series.page(databases, survey, after, PAGE_ROWS).items();
            page.forEach(series -> missed(series).or(() -> failed(series)).ifPresent(findings::add));
            if (page.size() < PAGE_ROWS) {
                return findings;
            }
            after = page.get(PAGE_ROWS - 1).id();
        }
        findings.add(
                note("series", "Only the oldest " + MAX_SERIES + " were checked", "'gearsloth series' lists all."));
        return findings;
    }

    private Optional<Finding> missed(Series series) {
        List<Status.Live> runs = new ArrayList<>(series.open());
        runs.add(series.status());
        boolean unserved = survey.supply(series.status().task().function()) == Workers.Supply.NONE;
        for (Status.Live run : runs) {
            long due = run.task().isSeries() ? run.at() : run.task().times().firstDue();
            boolean unstarted =
                    run.task().attempts().lastError() == null || run.task().isSeries();
            boolean waiting = run.phase() == Phase.WAITING || (run.task().delivery() != null && unserved);
            if (unstarted && waiting && now - due >= lateMillis) {
                return Optional.of(missed(series, run, "Missed its run of " + Words.age(now - due) + " ago", unserved));
            }
        }
        return Optional.empty();
    }

    private Finding missed(Series series, Status.Live run, String detail, boolean unserved) {
        String function = Words.shell(run.task().function());
        Status.Wait wait = run.waiting();
        if (wait != null && wait.reason() == Status.Reason.PAUSED) {
            String group = wait.heldBy() == null
                    ? ""
                    : " --group " + Words.shell(run.task().group());
            return note(subject(series), detail + ", because it is paused", "gearsloth resume " + function + group);
        }
        if (survey.isOutage()) {
            return note(subject(series), detail, "It runs once the daemons and the job servers are up.");
        }
        return fault(
                subject(series),
                detail,
                unserved
                        ? "Start a worker for " + function + ", and it runs."
                        : "It waits for its turn: see 'gearsloth stats'.");
    }

    private Optional<Finding> failed(Series series) {
        Status.Live status = series.status();
        Status.Past last = status.last();
        String error = status.task().attempts().lastError();
        if (status.phase() == Phase.FAILED) {
            return Optional.of(
                    fault(subject(series), "Has stopped" + Words.cause(error), "gearsloth show " + series.id()));
        }
        // A run that is tried again, by itself or by hand, is a fault until it or a later one has succeeded.
        for (Status.Live run : series.open()) {
            if (run.task().attempts().lastError() != null && error != null) {
                boolean waits = run.phase() == Phase.RETRYING;
                return Optional.of(fault(
                        subject(series),
                        "Its run of " + Words.age(now - run.task().times().order()) + " ago failed, and "
                                + (waits ? "will be" : "is being") + " tried again"
                                + Words.cause(run.task().attempts().lastError()),
                        (waits ? "To try now: gearsloth retry " : "gearsloth show ") + run.id()));
            }
        }
        if (last == null || last.phase() == Phase.SUCCEEDED || last.phase() == Phase.CANCELLED) {
            // Without history, its error is all that is left of its last run.
            return Optional.ofNullable(last == null && series.open().isEmpty() ? error : null)
                    .map(text -> fault(
                            subject(series),
                            "Its last run failed" + Words.cause(text),
                            "gearsloth show " + series.id()));
        }
        return ended(series, last);
    }

    private Optional<Finding> ended(Series series, Status.Past last) {
        String run = "Its run of " + Words.age(now - last.ended().firstDue()) + " ago ";
        // A run that was submitted again from its record is no longer the series' own.
        if (Endings.latest(databases.ledger(), last, Workers.UNKNOWN).phase() == Phase.SUCCEEDED) {
            return Optional.empty();
        }
        if (last.phase() == Phase.SKIPPED) {
            return Optional.of(note(
                    subject(series), run + "was skipped", "The one before it had not ended: see 'gearsloth series'."));
        }
        List<Failure> errors = last.errors();
        return Optional.of(fault(
                subject(series),
                run
                        + last.phase().word()
                        + Words.cause(
                                errors.isEmpty()
                                        ? null
                                        : errors.get(errors.size() - 1).error()),
                "To run it again: gearsloth retry " + last.ended().id()));
    }

    private static String subject(Series series) {
        return "series " + series.name();
    }
}
