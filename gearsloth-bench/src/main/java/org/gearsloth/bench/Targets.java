package org.gearsloth.bench;

import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Map;

/** What Gearsloth sets out to reach. A figure is compared only with one of the same run. */
final class Targets {
    enum Outcome {
        MET,
        MISSED,
        NOT_MEASURED,
        FAILED
    }

    record Verdict(String subject, String target, String measured, Outcome outcome) {
        boolean met() {
            return outcome == Outcome.MET;
        }
    }

    /** A figure has not grown while it is within this factor, which is about how much runs differ. */
    private static final double NOISE = 1.25;

    private final List<Verdict> verdicts = new ArrayList<>();

    List<Verdict> verdicts() {
        return List.copyOf(verdicts);
    }

    /** A target whose contenders were picked and have no score is listed as not measured. */
    void race(Settings settings, Engine engine, Map<Entry, Score> scores) {
        for (Margin margin : Margin.ALL) {
            if (margin.isPicked(settings, engine)) {
                String subject = margin.ours().title(engine);
                margin.times(scores)
                        .ifPresentOrElse(
                                times -> judge(
                                        subject, margin.describe(engine), Text.times(times), margin.isMetBy(times)),
                                () -> verdicts.add(
                                        new Verdict(subject, margin.describe(engine), "", Outcome.NOT_MEASURED)));
            }
        }
        Score ours = scores.get(Entry.GEARSLOTHD);
        if (ours != null && ours.lateness() != null && ours.burst() != null) {
            noneEarly(ours.name(), ours.lateness().early() + ours.burst().early());
            if (engine == Engine.SQLITE) {
                double last = ours.burst().most();
                judge(ours.name(), "A burst starts within a second", Text.whole(last) + " ms", last <= 1000);
            }
        }
    }

    void punctuality(String name, Engine engine, Lateness lateness) {
        int p50 = engine == Engine.SQLITE ? 3 : 5;
        int p99 = engine == Engine.SQLITE ? 10 : 20;
        judge(
                name,
                "Lateness p50 / p99 at most " + p50 + " / " + p99 + " ms",
                lateness.describe(),
                lateness.p50() <= p50 && lateness.p99() <= p99);
        noneEarly(name, lateness.early());
    }

    void http(String name, HttpRates rates) {
        double share = rates.http().median() / rates.gearman().median();
        judge(name, "At least half of the Gearman path's rate", Text.percent(share), share >= 0.5);
        double bulk = rates.httpBulk().median() / rates.gearmanBulk().median();
        judge(name, "In bulk, the Gearman path's rate to within a tenth", Text.percent(bulk), bulk >= 0.9);
    }

    void busy(String name, double share) {
        judge(name, "Workers at least 95% busy", Text.percent(share), share >= 0.95);
    }

    void memory(String name, double peak) {
        judge(name, "Peak memory at most 128 MiB", Text.mebibytes(peak), peak <= 128);
    }

    /** One that does not pass fails its trial. */
    void largestTask(String name) {
        judge(name, "A task of 16 MiB passes", "it ran", true);
    }

    void stored(String name, FullStore full) {
        double share = full.rate().median() / full.emptyRate().median();
        judge(name, "At least 90% of the empty store's rate", Text.percent(share), share >= 0.9);
        judge(
                name,
                "Time to ready grows by at most 25%",
                Text.millis(full.ready()) + ", from " + Text.millis(full.emptyReady()),
                full.ready().toMillis() <= NOISE * full.emptyReady().toMillis());
        List<Database.Plan> plans = full.plans();
        long indexed = plans.stream().filter(Database.Plan::indexed).count();
        judge(name, "Every plan neither scans nor sorts", indexed + " of " + plans.size(), indexed == plans.size());
    }

    void manyGroups(String name, Engine engine, double rate) {
        if (engine == Engine.SQLITE) {
            judge(name, "At least 2,000 tasks/s", Text.whole(rate) + " tasks/s", rate >= 2000);
        }
    }

    void fullGroup(String name, Limits.Pair<Limits.Neighbour> pair) {
        keepsRate(
                name,
                "the rate without them",
                pair.with().rate(),
                pair.without().rate());
        keepsLateness(name, pair.with().lateness(), pair.without().lateness());
    }

    void manyPolicies(String name, Limits.Pair<Rate> pair) {
        keepsRate(name, "the rate without them", pair.with(), pair.without());
    }

    /** Each target is judged by the process that does worst on it. */
    void idle(List<Idling> all) {
        Idling slowest = Collections.max(all, Comparator.comparing(Idling::ready));
        judge(
                slowest.name(),
                "The slowest process is ready within a second",
                Text.millis(slowest.ready()),
                slowest.ready().toMillis() <= 1000);
        Idling largest = all.stream()
                .filter(process -> Installation.SEPARATE.launchers().contains(process.launcher()))
                .max(Comparator.comparingDouble(Idling::resident))
                .orElseThrow();
        judge(
                largest.name(),
                "The largest single role idles in at most 64 MiB",
                Text.mebibytes(largest.resident()),
                largest.resident() <= 64);
        Idling busiest = Collections.max(all, Comparator.comparingDouble(Idling::cpu));
        judge(
                busiest.name(),
                "The busiest process idles under 1% of a core",
                Text.percent(busiest.cpu()),
                busiest.cpu() < 0.01);
    }

    void failed(String name, Throwable cause) {
        String reason = String.valueOf(cause).lines().findFirst().orElseThrow();
        verdicts.add(new Verdict(name, "Runs its trials", reason, Outcome.FAILED));
    }

    private void keepsRate(String name, String yardstick, Rate now, Rate was) {
        double share = now.median() / was.median();
        judge(name, "At least 80% of " + yardstick, Text.percent(share), share >= 0.8);
    }

    private void keepsLateness(String name, Lateness now, Lateness was) {
        // One slow flush moves the p99 by more than any factor, so there 20 ms is enough.
        judge(
                name,
                "Lateness grows by at most 25% (p99: or stays within 20 ms)",
                now.describe() + ", from " + was.describe(),
                now.p50() <= NOISE * was.p50() && now.p99() <= Math.max(20, NOISE * was.p99()));
    }

    private void noneEarly(String name, long early) {
        judge(name, "No task is early", early + " early", early == 0);
    }

    private void judge(String subject, String target, String measured, boolean met) {
        verdicts.add(new Verdict(subject, target, measured, met ? Outcome.MET : Outcome.MISSED));
    }
}
