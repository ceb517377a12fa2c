package org.gearsloth.bench;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.function.Consumer;
import org.gearsloth.bench.part.ClusterRates;
import org.gearsloth.bench.part.DistantDatabase;
import org.gearsloth.bench.part.FullStore;
import org.gearsloth.bench.part.HttpRates;
import org.gearsloth.bench.part.Idling;
import org.gearsloth.bench.part.LargeGroup;
import org.gearsloth.bench.part.ManyGroups;
import org.gearsloth.bench.part.OpenTransaction;
import org.gearsloth.bench.part.Punctuality;
import org.gearsloth.bench.part.Retention;
import org.gearsloth.bench.part.RolesApart;
import org.gearsloth.bench.part.SlowWorkers;
import org.gearsloth.bench.part.Speed;
import org.gearsloth.bench.part.Workflows;
import org.gearsloth.bench.run.Machine;
import org.gearsloth.bench.run.Part;
import org.gearsloth.bench.run.Run;
import org.gearsloth.bench.run.Settings;

/** The program behind {@code make bench}. */
public final class Bench {
    private Bench() {}

    /**
     * Runs in the root of a checkout, and exits 1 if a trial broke. A missed target is no failure.
     *
     * @param arguments none; the settings come from the environment
     * @throws IOException if the report cannot be written
     */
    public static void main(String[] arguments) throws IOException {
        try {
            Path folder = Files.createDirectories(Path.of("target"));
            Run run = new Run(Settings.of(System.getenv()), Machine.describe(), folder);
            run.save();
            for (Part part : run.settings.parts()) {
                run.step("== " + Settings.word(part), () -> measurement(part).accept(run));
            }
            System.out.println("\n" + run.report.markdown());
            run.progress("wrote bench.md and bench.svg to " + folder);
            System.exit(run.hasFailed() ? 1 : 0);
        } catch (IllegalArgumentException e) {
            System.err.println("bench: " + e.getMessage());
            System.exit(2);
        }
    }

    private static Consumer<Run> measurement(Part part) {
        return switch (part) {
            case SPEED -> Speed::measure;
            case APART -> RolesApart::measure;
            case DISTANT -> DistantDatabase::measure;
            case TRANSACTION -> OpenTransaction::measureRate;
            case LATENESS -> Punctuality::measure;
            case WORKFLOWS -> Workflows::measure;
            case GROUPS -> ManyGroups::measureDrain;
            case LARGE_GROUP -> LargeGroup::measure;
            case CLUSTER -> ClusterRates::measure;
            case HTTP -> HttpRates::measure;
            case BACKLOG -> SlowWorkers::measure;
            case MILLION_GROUPS -> ManyGroups::measureMillion;
            case IDLE -> Idling::measure;
            case STORED -> FullStore::measure;
            case RETENTION -> Retention::measure;
            case LONG_TRANSACTION -> OpenTransaction::measureLateness;
        };
    }
}
