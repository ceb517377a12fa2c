package org.gearsloth.bench;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.gearsloth.bench.Targets.Outcome.MET;
import static org.gearsloth.bench.Targets.Outcome.MISSED;
import static org.gearsloth.bench.Targets.Outcome.NOT_MEASURED;

import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Test;

/** From what a trial saw to the verdicts. */
class FiguresTest {
    private final Targets targets = new Targets();

    @Test
    void latenessIsByRankAndCountsAMicrosecondEarly() {
        long[] due = LongStream.range(0, 200).map(i -> 5000).toArray();
        long[] arrived = LongStream.range(0, 200).map(i -> (5199 - i) * 1000).toArray();
        arrived[199]--;

        assertThat(Lateness.of(due, arrived)).isEqualTo(new Lateness(99, 197, 199, 1));
    }

    @Test
    void aFigureAtItsLimitMeetsTheTarget() {
        targets.punctuality("steady", Engine.SQLITE, new Lateness(3, 10, 1000, 0));
        targets.punctuality("steady", Engine.MYSQL, new Lateness(5, 20, 1000, 0));
        targets.busy("backlog", 0.95);
        targets.memory("backlog", 128);
        targets.stored("full", full(9000, 500, true));

        assertThat(targets.verdicts()).hasSize(9).allMatch(Targets.Verdict::met);
    }

    @Test
    void aFigurePastItMisses() {
        targets.punctuality("steady", Engine.SQLITE, new Lateness(3, 10.1, 1000, 1));
        targets.punctuality("steady", Engine.MYSQL, new Lateness(5.1, 20, 1000, 1));
        targets.busy("backlog", 0.949);
        targets.memory("backlog", 128.1);
        targets.stored("full", full(8999, 501, false));
        targets.idle(List.of(new Idling("gearsloth-runner", Engine.SQLITE, Duration.ofMillis(1001), 64.1, 0.01)));

        assertThat(targets.verdicts()).hasSize(12).noneMatch(Targets.Verdict::met);
    }

    @Test
    void aTieInBulkIsNotAhead() {
        targets.race(
                Settings.of(Map.of()),
                Engine.POSTGRESQL,
                Map.of(
                        Entry.GEARSLOTHD, score(Entry.GEARSLOTHD, 3000, 9000),
                        Entry.DB_SCHEDULER, score(Entry.DB_SCHEDULER, 1001, 1),
                        Entry.GRAPHILE, score(Entry.GRAPHILE, 1000, 9000)));

        assertThat(targets.verdicts()).map(Targets.Verdict::outcome).containsExactly(MISSED, MET, MISSED);
    }

    @Test
    void anAbsentReleaseLeavesItsTargetsNotMeasured() {
        targets.race(
                Settings.of(Map.of()),
                Engine.SQLITE,
                Map.of(
                        Entry.GEARSLOTHD, score(Entry.GEARSLOTHD, 2500, 1),
                        Entry.NO_HISTORY, score(Entry.NO_HISTORY, 3000, 1),
                        Entry.BULLMQ, score(Entry.BULLMQ, 1000, 1)));

        assertThat(targets.verdicts()).map(Targets.Verdict::outcome).containsExactly(NOT_MEASURED, NOT_MEASURED, MET);
    }

    @Test
    void onlyAPeersBetterFiguresAreItsWins() {
        Wins wins = new Wins();
        wins.add(Map.of(
                Entry.GEARSLOTHD, score(Entry.GEARSLOTHD, 3000, 9000),
                Entry.RELEASE, score(Entry.RELEASE, 4000, 9500),
                Entry.GRAPHILE, score(Entry.GRAPHILE, 1000, 9001)));

        assertThat(wins.markdown()).contains("in bulk", "9,001").doesNotContain("1,000", "RELEASE");
    }

    @Test
    void turnsGoThereAndBack() {
        assertThat(Turns.of(List.of(1, 2, 3), 3)).containsExactly(1, 2, 3, 3, 2, 1, 1, 2, 3);
    }

    @Test
    void limitsAreJudgedAgainstTheSameTrialWithoutThem() {
        Limits.Neighbour alone = new Limits.Neighbour(Rate.of(1000), new Lateness(2, 5, 5, 0));
        targets.manyGroups("groups", Engine.SQLITE, 2000);
        targets.manyGroups("groups", Engine.SQLITE, 1999);
        targets.fullGroup(
                "group", new Limits.Pair<>(alone, new Limits.Neighbour(Rate.of(800), new Lateness(2.6, 5, 5, 0))));
        targets.manyPolicies("policies", new Limits.Pair<>(Rate.of(1000), Rate.of(799)));

        assertThat(targets.verdicts()).map(Targets.Verdict::met).containsExactly(true, false, true, false, false);
    }

    @Test
    void retentionRunsOnlyWhenPickedAndForWholeMinutes() {
        assertThat(Settings.of(Map.of()).parts()).contains(Part.LIMITS).doesNotContain(Part.RETENTION);
        assertThat(Settings.of(Map.of("MINUTES", "3")).minutes()).isEqualTo(3);
        assertThatThrownBy(() -> Settings.of(Map.of("MINUTES", "3m")))
                .hasMessage("MINUTES is a number from 1 to 999999999, not 3m");
    }

    @Test
    void anUnknownPartIsRefused() {
        assertThat(Settings.of(Map.of("ONLY", "idle,peers")).parts()).containsExactly(Part.PEERS, Part.IDLE);
        assertThatThrownBy(() -> Settings.of(Map.of("ONLY", "peer")))
                .hasMessage("ONLY is any of peers,release,single,bulk,separate,http,cluster,lateness,backlog,stored,"
                        + "limits,retention,idle, not peer");
    }

    private static Score score(Entry entry, double rate, double bulk) {
        return new Score(entry.name(), entry.kind, Rate.of(rate), Rate.of(bulk), null, null);
    }

    private static FullStore full(double rate, long readyMillis, boolean indexed) {
        return new FullStore(
                Rate.of(rate),
                Rate.of(10_000),
                Rate.of(9000),
                Duration.ofMillis(readyMillis),
                Duration.ofMillis(400),
                List.of(new Database.Plan("SELECT", "steps", indexed)));
    }
}
