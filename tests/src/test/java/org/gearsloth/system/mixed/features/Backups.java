package org.gearsloth.system.mixed.features;

import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.concurrent.CompletableFuture;
import java.util.stream.Stream;
import org.gearsloth.system.backend.Tables;
import org.gearsloth.system.mixed.app.Application;
import org.gearsloth.system.mixed.app.Evidence;
import org.gearsloth.system.mixed.app.Feature;
import org.gearsloth.system.mixed.app.TaskSpec;

/** Exports taken while everything else runs. The last is imported into a new installation, where it must run. */
public final class Backups extends Feature {
    /** Its tasks are stored throughout the run, so each export must have them. */
    static final String DISTANT = "distant";

    private final List<Path> exports = new ArrayList<>();
    private CompletableFuture<Restore> restore;

    public Backups(Application app) {
        super(app);
    }

    @Override
    public void begin() {
        client.submitInBulk(Stream.generate(() -> TaskSpec.of(DISTANT, nextNumber())
                        .after(Duration.ofDays(30).toMillis()))
                .limit(20)
                .toList());
    }

    @Override
    public void step(Random random) throws InterruptedException {
        Thread.sleep(4000 + random.nextInt(2000));
        Path file = app.launchers().dir().resolve("export-" + exports.size() % 2 + ".jsonl");
        if (app.launchers().command("export", file.toString()).isAccepted()) {
            exports.add(file);
        }
    }

    @Override
    public void finish(List<Tables.StoredTask> stored) {
        if (restore == null && !exports.isEmpty()) {
            restore = CompletableFuture.supplyAsync(
                    () -> Restore.of(
                            exports.get(exports.size() - 1), app.workers().functions()),
                    work -> new Thread(work, "restore").start());
        }
        stored.stream().filter(task -> task.function().equals(DISTANT)).forEach(task -> client.cancel(task.id()));
    }

    @Override
    public void check(Evidence evidence) {
        evidence.covered("Live exports", exports.size());
        if (restore != null) {
            Restore restored = restore.join();
            restored.problems()
                    .forEach(problem -> evidence.require(false, "a live export could not be restored", problem));
            evidence.accepted(DISTANT)
                    .forEach(one ->
                            evidence.require(restored.ids().contains(one.id()), "a live export left a task out", one));
            evidence.covered("  tasks restored and ended", restored.ids().size());
        }
    }
}
