package org.gearsloth.admin.internal.dashboard;

import java.util.Comparator;
import java.util.List;
import org.gearsloth.admin.internal.check.Diagnosis;
import org.gearsloth.admin.internal.check.Finding;
import org.gearsloth.admin.internal.query.Databases;
import org.gearsloth.admin.internal.query.DeliverySurvey;
import org.gearsloth.admin.internal.query.Fleet;
import org.gearsloth.admin.internal.query.JsonArrays;
import org.gearsloth.admin.internal.query.Summary;
import org.gearsloth.engine.model.Workload;
import org.gearsloth.task.internal.json.JsonBuilder;
import org.gearsloth.task.internal.time.Dates;

/** The answer to "is anything wrong?": what {@code check} finds, and how each function is doing. */
record Condition(Summary summary, List<Finding> findings) {
    /** Trouble first, so that it survives the cut to {@link Overview#MAX_LINES}. */
    private static final Comparator<Summary.Line> BY_INTEREST = Comparator.comparingLong(
                    (Summary.Line line) -> line.load().waitingSince())
            .thenComparing(line -> !line.load().paused()
                    && line.load().retrying() + line.load().failed() == 0)
            .thenComparingLong(line -> -line.load().running())
            .thenComparingLong(line -> -line.load().scheduled());

    static Condition take(Databases databases, Fleet fleet, String controller, long now) {
        Summary summary = Summary.take(databases, DeliverySurvey.take(databases, fleet, controller, now));
        return new Condition(
                summary, new Diagnosis(databases, fleet, controller, Diagnosis.LATE_MILLIS, now).run(summary));
    }

    JsonBuilder json() {
        long at = summary.at();
        Workload unpaused = summary.functions().stream()
                .map(Summary.Line::load)
                .filter(load -> !load.paused())
                .reduce(Workload.none(""), Workload::plus);
        List<Summary.Line> lines = summary.functions().stream()
                .sorted(BY_INTEREST)
                .limit(Overview.MAX_LINES)
                .toList();
        long next = summary.total().nextDue();
        return verdict(findings)
                .put("at", Dates.format(at))
                .putJson("phases", Summary.phases(summary.total()).toString())
                .putSeconds("oldest_seconds", unpaused.oldestMillis(at))
                .putSeconds("late_seconds", Diagnosis.LATE_MILLIS)
                .put("next_due", next == Workload.NEVER ? null : Dates.format(next))
                .put("next_paused", next < unpaused.nextDue())
                .put("function_count", summary.functions().size())
                .putJson("functions", JsonArrays.of(lines, this::line))
                .putJson("down", JsonArrays.of(summary.down(), JsonBuilder::quote));
    }

    /** Counts the faults, and lists what is not well, the worst first. */
    static JsonBuilder verdict(List<Finding> findings) {
        List<Finding> worstFirst = findings.stream()
                .filter(finding -> finding.level() != Finding.Level.OK)
                .sorted(Comparator.comparing(Finding::level).reversed())
                .limit(Overview.MAX_LINES)
                .toList();
        return new JsonBuilder()
                .put(
                        "faults",
                        findings.stream()
                                .filter(finding -> finding.level() == Finding.Level.FAULT)
                                .count())
                .putObjects("findings", worstFirst, Finding::json);
    }

    private JsonBuilder line(Summary.Line line) {
        return line.addTo(
                new JsonBuilder()
                        .put("func_name", line.function())
                        .putJson("paused", Boolean.toString(line.load().paused())),
                summary.at());
    }
}
