package org.gearsloth.bench.run;

import static java.nio.charset.StandardCharsets.US_ASCII;
import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;
import org.gearsloth.bench.database.Engine;
import org.gearsloth.bench.report.Table;
import org.gearsloth.bench.trial.Contender;
import org.gearsloth.bench.trial.Rate;
import org.gearsloth.bench.trial.Scope;
import org.gearsloth.bench.trial.Shape;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** What a run reports, and what a failure costs it. */
class RunTest {
    @TempDir
    Path folder;

    private Run run;

    @BeforeEach
    void start() {
        run = new Run(Settings.of(Map.of("QUICK", "1")), "a machine", folder);
    }

    @Test
    void aMeasurementFailsAloneAndTheReportIsWrittenAfterEach() {
        Table table = run.report.table("Part", "Its method.", "System");
        List<String> before = new ArrayList<>();

        run.onEach("a trial", (engine, scope) -> {
            if (engine == Engine.MYSQL) {
                throw new AssertionError("no server");
            }
            if (engine == Engine.POSTGRESQL) {
                before.add(Files.readString(folder.resolve("bench.md")));
            }
            table.add("row of " + engine.title);
        });

        assertThat(before).singleElement().asString().contains("row of SQLite", "a trial on MariaDB", "no server");
        assertThat(folder.resolve("bench.md")).content().contains("row of PostgreSQL");
        assertThat(run.hasFailed()).isTrue();
    }

    @Test
    void aContenderThatFailsHasNoRateAndTheOthersGoOn() {
        try (Scope scope = new Scope()) {
            Race race = new Race(run, scope);
            Entrant refusing = race.enter(
                    "refusing",
                    (own, arrivals) -> new Immediate(payload -> {
                        throw new IllegalStateException("refused");
                    }));
            Entrant sound = race.enter("sound", (own, arrivals) -> new Immediate(arrivals::note));

            race.measure(List.of(refusing, sound), Shape.AT_ONCE);

            assertThat(refusing.rate(Shape.AT_ONCE)).isEmpty();
            assertThat(sound.rate(Shape.AT_ONCE)).isPresent();
            assertThat(run.report.markdown()).containsOnlyOnce("refused");
        }
    }

    @Test
    void aRateAtItsFactorMeetsTheTargetButATieIsNotAhead() {
        run.compare("at the factor", rate(1500), 1.5, "the other", rate(1000));
        run.compare("below it", rate(1499), 1.5, "the other", rate(1000));
        run.compare("tied", rate(1000), 1, "the other", rate(1000));
        run.compare("alone", rate(1000), 1, "the other", Optional.empty());

        assertThat(run.report.markdown())
                .containsPattern("at the factor .* met ")
                .containsPattern("below it .*missed")
                .containsPattern("tied .*missed")
                .containsPattern("alone .*not measured");
        assertThat(run.hasFailed()).isFalse();
    }

    private static Optional<Rate> rate(double median) {
        return Optional.of(Rate.of(List.of(median)));
    }

    /** Hands each task straight to its worker, whenever it is due. */
    private record Immediate(Consumer<byte[]> worker) implements Contender {
        @Override
        public CompletableFuture<?> submit(String payload, long due) {
            return CompletableFuture.runAsync(() -> worker.accept(payload.getBytes(US_ASCII)));
        }

        @Override
        public void settle() {}
    }
}
