package org.gearsloth.bench.run;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import org.gearsloth.bench.database.Engine;
import org.gearsloth.bench.report.Report;
import org.gearsloth.bench.report.Text;
import org.gearsloth.bench.trial.Rate;
import org.gearsloth.bench.trial.Scale;
import org.gearsloth.bench.trial.Scope;

/** What the parts of one run share. The report is written after each step, and one failure does not cost the rest. */
public final class Run {
    /** Something that may fail. */
    public interface Work {
        void run() throws Exception;
    }

    /** A measurement on one kind of database. What it starts belongs to the scope. */
    public interface Measurement {
        void take(Engine engine, Scope scope) throws Exception;
    }

    public final Settings settings;
    public final Scale scale;
    public final Report report;

    private final long start = System.nanoTime();
    private final Path folder;
    private boolean failed;

    public Run(Settings settings, String machine, Path folder) {
        this.settings = settings;
        this.folder = folder;
        scale = settings.scale();
        report = new Report(
                (scale.quick() ? "**This quick run only tried the benchmark out. Its figures mean nothing.**\n\n" : "")
                        + "Clients, workers and servers share one machine: " + machine);
    }

    /** Measures on each database that was picked. */
    public void onEach(String name, Measurement measurement) {
        on(List.of(Engine.values()), name, measurement);
    }

    /** Measures on those of the given databases that were picked. */
    public void on(List<Engine> engines, String name, Measurement measurement) {
        for (Engine engine : engines) {
            if (settings.engines().contains(engine)) {
                step(name + " on " + engine.title, () -> {
                    try (Scope scope = new Scope()) {
                        measurement.take(engine, scope);
                    }
                });
            }
        }
    }

    /** Announces work, does it, and writes the report. */
    public void step(String name, Work work) {
        progress(name);
        attempt(name, work);
        save();
    }

    /** Returns whether the work was done. A failure goes into the report. */
    boolean attempt(String name, Work work) {
        try {
            work.run();
            return true;
        } catch (Exception | AssertionError e) {
            e.printStackTrace(System.err);
            report.failed(name, e);
            failed = true;
            return false;
        }
    }

    public boolean hasFailed() {
        return failed;
    }

    /**
     * Judges the target that one rate is so many times another.
     *
     * @param yardstick what the other rate is, to follow the factor in a sentence
     */
    public void compare(String subject, Optional<Rate> ours, double factor, String yardstick, Optional<Rate> theirs) {
        String target = factor == 1 ? "Ahead of " + yardstick : "At least " + Text.times(factor) + " " + yardstick;
        if (ours.isEmpty() || theirs.isEmpty()) {
            report.notMeasured(subject, target);
            return;
        }
        double times = ours.get().median() / theirs.get().median();
        report.judge(subject, target, Text.times(times), factor == 1 ? times > 1 : times >= factor);
    }

    public void save() {
        try {
            Files.writeString(folder.resolve("bench.md"), report.markdown());
            Files.writeString(folder.resolve("bench.svg"), report.chart());
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    public void progress(String step) {
        System.out.printf(
                "%4d s  %s%n", Duration.ofNanos(System.nanoTime() - start).toSeconds(), step);
    }
}
