package org.gearsloth.bench.report;

import static java.util.stream.Collectors.joining;

import java.util.ArrayList;
import java.util.List;

/** Gathers the tables, the verdicts and the chart of a run. */
public final class Report {
    private final String opening;
    private final List<Table> tables = new ArrayList<>();
    private final Table targets = new Table(
            "Targets",
            "A figure is compared only with one of the same rounds.",
            "System",
            "Target",
            "Measured",
            "Verdict");
    private final Table failures =
            new Table("Failures", "These trials broke, so their figures are missing.", "Trial", "Cause");
    private final List<Chart.Bar> bars = new ArrayList<>();

    /** Starts a report with the paragraphs that come before its first table. */
    public Report(String opening) {
        this.opening = opening;
    }

    /** Adds a section after those that the report has. */
    public Table table(String heading, String explanation, String... columns) {
        Table table = new Table(heading, explanation, columns);
        tables.add(table);
        return table;
    }

    public void bar(String name, double rate, boolean ours) {
        bars.add(new Chart.Bar(name, rate, ours));
    }

    public void judge(String subject, String target, String measured, boolean met) {
        targets.add(subject, target, measured, met ? "met" : "**missed**");
    }

    public void notMeasured(String subject, String target) {
        targets.add(subject, target, "", "**not measured**");
    }

    public void failed(String trial, Throwable cause) {
        failures.add(trial, String.valueOf(cause).lines().findFirst().orElseThrow());
    }

    public String markdown() {
        return "# Benchmark\n\n" + opening + "\n" + failures.markdown()
                + tables.stream().map(Table::markdown).collect(joining()) + targets.markdown();
    }

    public String chart() {
        return Chart.of(bars);
    }
}
