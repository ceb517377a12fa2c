package org.gearsloth.bench;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;

/** Gathers the figures of a run, and writes them as Markdown and as a chart. */
final class Report {
    private final Settings settings;
    private final String machine;
    private final List<Score> scores = new ArrayList<>();
    private final Wins wins = new Wins();
    private final Table http = new Table(
            "HTTP",
            "One daemon takes the same tasks through its HTTP API and through the Gearman functions, in turns.",
            "System",
            "Tasks/s",
            "Through Gearman",
            "In bulk",
            "Through Gearman");
    private final Table cluster = new Table(
            "A cluster",
            "Three gearslothd use a Galera cluster of three nodes, all on this machine. The two layouts take turns.",
            "Daemons",
            "Tasks/s",
            "Range");
    private final Table steady = new Table(
            "Steady load",
            """
            For %s s, %s tasks a second come at random moments, each due a second later. The history is at its limit of
            %s records.""".formatted(Punctuality.LENGTH.toSeconds(), Text.whole(Punctuality.RATE), Text.whole(Punctuality.KEPT)),
            "System",
            "Lateness p50 / p99",
            "Latest",
            "Records pruned");
    private final Table backlog = new Table(
            "Backlog",
            "%s workers take one job at a time and sleep %s ms for it. They are watched for %s s."
                    .formatted(SlowWorkers.WORKERS, SlowWorkers.JOB.toMillis(), SlowWorkers.WINDOW.toSeconds()),
            "System",
            "Workers busy",
            "Tasks/s");
    private final Table stored = new Table(
            "Full store", """
            The stored tasks lie in the future, and the history has a tenth as many records, up to its default limit of
            1,000,000, beyond which it is pruned. It takes turns with an empty store, and with one that is as empty but
            prunes from 10,000 records on. Pruning catches up between the turns.""", "System", "Tasks/s", "Range", "When empty", "Range", "When empty and pruning", "Range");
    private final Table memory = new Table(
            "Memory",
            "The peak of resident memory, of all of an installation's processes together, over all its trials.",
            "System",
            "Peak memory");
    private final Table idle = new Table(
            "Idle",
            "A process is ready when it logs that it has started. Each has then seen one task through.",
            "Process",
            "Ready after",
            "Memory",
            "Share of a core");
    private final Table limits = new Table(
            "Limits",
            """
            The many groups have %s tasks each and a limit of 1, and are stored while their function is paused. The full
            group runs %s jobs that never end, and the figures are those of another group of its function. Each function
            with a policy has %s tasks and no worker, and the figures are those of a function without a policy.""".formatted(Limits.TASKS_PER_GROUP, Limits.GROUP_LIMIT, Limits.TASKS_PER_FUNCTION),
            "Case",
            "Tasks/s",
            "Without them",
            "Lateness p50 / p99",
            "Without them");
    private final Table retention = new Table(
            "Retention",
            """
            One function runs at full speed, in rounds that submit for %s s and end when all has run. Lateness is that of
            another, at %s tasks/s. The history has its default limits.""".formatted(Retention.ROUND.toSeconds(), Retention.TIMED_RATE),
            "System",
            "Minute",
            "Tasks/s",
            "Lateness p50 / p99",
            "Records",
            "Store");
    private final Table plans = new Table(
            "Query plans",
            "These have the conditions and order of the statements on a task's path, without their index hints.",
            "Statement",
            "Plan on the full store");

    Report(Settings settings, String machine) {
        this.settings = settings;
        this.machine = machine;
    }

    void add(Score score) {
        scores.add(score);
    }

    void race(Map<Entry, Score> race) {
        scores.addAll(race.values());
        wins.add(race);
    }

    void memory(String name, double peak) {
        memory.add(name, Text.mebibytes(peak));
    }

    void add(String name, HttpRates rates) {
        http.add(
                name,
                Text.whole(rates.http().median()),
                Text.whole(rates.gearman().median()),
                Text.whole(rates.httpBulk().median()),
                Text.whole(rates.gearmanBulk().median()));
    }

    void add(ClusterRates rates) {
        cluster.add(
                "All on one node",
                Text.whole(rates.oneNode().median()),
                rates.oneNode().range());
        cluster.add(
                "One on each node",
                Text.whole(rates.allNodes().median()),
                rates.allNodes().range());
    }

    void add(String name, Punctuality result) {
        steady.add(
                name,
                result.lateness().describe(),
                Text.tenths(result.lateness().most()) + " ms",
                Text.whole((double) result.pruned()));
    }

    void add(String name, SlowWorkers.Shift shift) {
        backlog.add(name, Text.percent(shift.busy()), Text.whole(shift.rate()));
    }

    void add(String name, FullStore full) {
        stored.add(
                name,
                Text.whole(full.rate().median()),
                full.rate().range(),
                Text.whole(full.emptyRate().median()),
                full.emptyRate().range(),
                Text.whole(full.pruningRate().median()),
                full.pruningRate().range());
        full.plans().forEach(plan -> plans.add("`" + plan.statement() + "`", plan.steps()));
    }

    void add(Idling process) {
        idle.add(
                process.name(),
                Text.millis(process.ready()),
                Text.mebibytes(process.resident()),
                Text.percent(process.cpu()));
    }

    void manyGroups(String name, double rate) {
        limits.add(name, Text.whole(rate), "", "", "");
    }

    void fullGroup(String name, Limits.Pair<Limits.Neighbour> pair) {
        limits.add(
                name,
                Text.whole(pair.with().rate().median()),
                Text.whole(pair.without().rate().median()),
                pair.with().lateness().describe(),
                pair.without().lateness().describe());
    }

    void manyPolicies(String name, Limits.Pair<Rate> pair) {
        limits.add(
                name,
                Text.whole(pair.with().median()),
                Text.whole(pair.without().median()),
                "",
                "");
    }

    void add(String name, Retention.Minute minute) {
        retention.add(
                name,
                Integer.toString(minute.number()),
                Text.whole(minute.rate()),
                minute.lateness().describe(),
                Text.whole((double) minute.records()),
                Text.mebibytes(minute.mebibytes()));
    }

    String markdown(Targets targets) {
        return "# Benchmark\n\n"
                + (settings.quick()
                        ? "**This quick run only tried the benchmark out. Its figures mean nothing.**\n\n"
                        : "")
                + "Clients, workers and servers share one machine: " + machine + "\n"
                + speed().markdown() + wins.markdown() + http.markdown() + cluster.markdown() + steady.markdown()
                + backlog.markdown()
                + stored.markdown()
                + memory.markdown() + limits.markdown() + retention.markdown() + idle.markdown()
                + plans.markdown()
                + verdicts(targets).markdown();
    }

    String chart() {
        List<Score> bars = new ArrayList<>();
        for (Score score : scores) {
            if (score.kind() != Score.Kind.YARDSTICK) {
                bars.add(score);
            }
            if (score.bulk() != null) {
                bars.add(new Score(score.name() + ", in bulk", score.kind(), score.bulk(), null, null, null));
            }
        }
        return Chart.of(bars);
    }

    private Table speed() {
        String explanation = """
                A task has a payload of %s bytes, and %s submits are in flight. Only plain gearmand acknowledges a task
                that is not on the disk. Of a task that has run, only Gearsloth with history keeps a record. The systems of
                one database share its server and take turns, and those that need none run beside SQLite. A rate is the
                median of %s rounds, each timed until its last task has run and is deleted. In bulk, it is that of %s rounds
                of %s tasks, with %s requests of %s in flight. Lateness is taken at the worker, at %s tasks/s. A burst is
                %s tasks due at one instant, timed until the last one starts.""".formatted(
                        Arrivals.PAYLOAD_BYTES,
                        Trials.IN_FLIGHT,
                        Turns.ROUNDS,
                        Trials.ROUNDS,
                        Text.whole(settings.scale(Trials.BULK_ROUND)),
                        Trials.BATCHES_IN_FLIGHT,
                        Text.whole(Trials.BATCH),
                        Trials.STEADY_RATE,
                        Text.whole(settings.scale(Trials.BURST)));
        Table table = new Table(
                "Speed",
                explanation,
                "System",
                "Tasks/s",
                "Range",
                "In bulk",
                "Range",
                "Lateness p50 / p99",
                "Early",
                "Burst");
        for (Score score : scores) {
            Rate rate = score.rate();
            Rate bulk = score.bulk();
            Lateness lateness = score.lateness();
            Lateness burst = score.burst();
            table.add(
                    score.name(),
                    Text.whole(rate.median()),
                    rate.range(),
                    bulk == null ? "" : Text.whole(bulk.median()),
                    bulk == null ? "" : bulk.range(),
                    lateness == null ? "" : lateness.describe(),
                    lateness == null ? "" : Long.toString(lateness.early() + (burst == null ? 0 : burst.early())),
                    burst == null ? "" : Text.whole(burst.most()) + " ms");
        }
        return table;
    }

    private static Table verdicts(Targets targets) {
        List<Targets.Verdict> all = targets.verdicts();
        String count = all.stream().filter(Targets.Verdict::met).count() + " of " + all.size() + " are met.";
        Table table = new Table("Targets", count, "System", "Target", "Measured", "Verdict");
        for (Targets.Verdict verdict : all) {
            String outcome = switch (verdict.outcome()) {
                case MET -> "met";
                case MISSED -> "**missed**";
                case NOT_MEASURED -> "**not measured**";
                case FAILED -> "**failed**";
            };
            table.add(verdict.subject(), verdict.target(), verdict.measured(), outcome);
        }
        return table;
    }
}
