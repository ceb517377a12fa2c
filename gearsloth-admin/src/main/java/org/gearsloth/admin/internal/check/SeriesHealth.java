package org.gearsloth.admin.internal.check;

import static org.gearsloth.admin.internal.check.Finding.fault;
import static org.gearsloth.admin.internal.check.Finding.note;

import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.gearsloth.admin.internal.query.Databases;
import org.gearsloth.admin.internal.query.Fleet;
import org.gearsloth.admin.internal.query.Series;
import org.gearsloth.engine.model.Failure;
import org.gearsloth.engine.model.Phase;
import org.gearsloth.engine.query.Status;
import org.gearsloth.engine.query.Workers;
import org.jspecify.annotations.Nullable;

/** Tells whether each series' latest run happened, and went well. */
record SeriesHealth(Databases databases, Fleet fleet, long lateMillis, long now) {
    private static final int PAGE_ROWS = 500;
    private static final int MAX_SERIES = 5000;
    private static final int ERROR_CHARS = 120;

    /** Nothing, for those that are well. */
    List<Finding> all() {
        List<Finding> findings = new ArrayList<>();
        String after = "";
        for (int read = 0; read < MAX_SERIES; read += PAGE_ROWS) {
            List<Series> page = Series.page(databases, fleet, after, PAGE_ROWS).items();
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
        boolean unserved = fleet.supply(series.status().task().function()) == Workers.Supply.NONE;
        for (Status.Live run : runs) {
            long due = run.task().isSeries() ? run.at() : run.task().times().firstDue();
            boolean unstarted = run.phase() == Phase.WAITING || (run.phase() == Phase.RUNNING && unserved);
            if (unstarted && now - due >= lateMillis) {
                String detail = "Missed its run of " + Words.age(now - due) + " ago";
                String function = Words.shell(run.task().function());
                return Optional.of(
                        run.reason() == Status.Reason.PAUSED
                                ? note(
                                        subject(series),
                                        detail + ", because it is paused",
                                        "gearsloth resume " + function)
                                : fault(
                                        subject(series),
                                        detail,
                                        unserved
                                                ? "Start a worker for " + function + ", and it runs."
                                                : run.task().isSeries()
                                                        ? "Start a runner, and it runs."
                                                        : "It waits for its turn: see 'gearsloth stats'."));
            }
        }
        return Optional.empty();
    }

    private Optional<Finding> failed(Series series) {
        Status.Live status = series.status();
        Status.Past last = status.last();
        String error = status.task().attempts().lastError();
        if (status.phase() == Phase.FAILED) {
            return Optional.of(fault(subject(series), "Has stopped" + cause(error), "gearsloth show " + series.id()));
        }
        for (Status.Live run : series.open()) {
            if (run.phase() == Phase.RETRYING && error != null) {
                return Optional.of(fault(
                        subject(series),
                        "Its run of " + Words.age(now - run.task().times().firstDue())
                                + " ago failed, and will be tried again"
                                + cause(run.task().attempts().lastError()),
                        "To try now: gearsloth retry " + run.id()));
            }
        }
        if (last == null || last.phase() == Phase.SUCCEEDED || last.phase() == Phase.CANCELLED) {
            // Without history, its error is all that is left of its last run.
            return Optional.ofNullable(last == null && series.open().isEmpty() ? error : null)
                    .map(text -> fault(
                            subject(series), "Its last run failed" + cause(text), "gearsloth show " + series.id()));
        }
        String run = "Its run of " + Words.age(now - last.ended().firstDue()) + " ago ";
        if (last.phase() == Phase.SKIPPED) {
            return Optional.of(note(
                    subject(series), run + "was skipped", "The one before it had not ended: see 'gearsloth series'."));
        }
        List<Failure> errors = last.errors();
        return Optional.of(fault(
                subject(series),
                run
                        + (last.phase() == Phase.EXPIRED ? "expired" : "failed")
                        + cause(
                                errors.isEmpty()
                                        ? null
                                        : errors.get(errors.size() - 1).error()),
                "To run the series now: gearsloth reschedule " + series.id() + " --at now"));
    }

    private static String subject(Series series) {
        return "series " + series.name();
    }

    private static String cause(@Nullable String error) {
        return error == null ? "" : ": " + Words.shorten(error, ERROR_CHARS);
    }
}
