package org.gearsloth.system.mixed.features;

import static java.util.stream.Collectors.toSet;

import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import org.gearsloth.system.Site;
import org.gearsloth.system.backend.Backend;
import org.gearsloth.system.backend.Layout;
import org.gearsloth.system.backend.Tables;
import org.gearsloth.system.mixed.app.Answer;
import org.gearsloth.system.mixed.app.Application;
import org.gearsloth.system.mixed.app.Client;
import org.gearsloth.system.mixed.app.Launchers;
import org.gearsloth.system.mixed.app.Reply;
import org.gearsloth.system.mixed.app.Workers;
import org.gearsloth.task.internal.TaskIds;
import org.gearsloth.testkit.Child;
import org.gearsloth.testkit.Gearmand;

/**
 * What came of importing an export into a new SQLite file, and running it with workers that always succeed.
 *
 * @param ids the tasks that were imported
 */
record Restore(Set<String> ids, List<String> problems) {
    private static final System.Logger LOG = System.getLogger("restore");

    static Restore of(Path export, Set<String> functions) {
        Path dir = export.resolveSibling("restored");
        dir.toFile().mkdir();
        try (Backend backend = Layout.SQLITE.start(dir);
                Gearmand server = Gearmand.start();
                Application app = new Application(
                        new Client(List.of(server.address()), LOG),
                        new Workers(List.of(server.address()), LOG),
                        new Launchers(dir, backend),
                        new Tables(backend))) {
            Answer imported = app.launchers().command("import", export.toString());
            if (!imported.isAccepted()) {
                return new Restore(Set.of(), List.of(imported.toString()));
            }
            Set<String> ids =
                    app.tables().tasks().stream().map(Tables.StoredTask::id).collect(toSet());
            app.tables().pausedFunctions().forEach(function -> app.launchers().command("resume", function));
            functions.forEach(function -> app.workers().serve(function, 8, (payload, attempt) -> Reply.succeed(0)));
            List<String> arguments = new ArrayList<>(backend.flags());
            arguments.add(server.address().toString());
            try (Child daemon = Site.awaitStart(app.launchers().daemon(arguments))) {
                List<String> problems =
                        new ArrayList<>(app.drain(Duration.ofSeconds(30), stored -> finish(app, stored)));
                daemon.err().lines().filter(line -> line.contains(" ERROR ")).forEach(problems::add);
                return new Restore(ids, problems);
            }
        }
    }

    /** Cancels each series that has run, each task that its worker had failed for good, and those that are not due. */
    private static void finish(Application app, List<Tables.StoredTask> stored) {
        Set<String> fired = app.workers().calls().stream()
                .map(call -> TaskIds.seriesOf(call.id()))
                .collect(toSet());
        for (Tables.StoredTask task : stored) {
            if (fired.contains(task.id())
                    || task.function().equals(Backups.DISTANT)
                    || (task.details().contains(Reply.PLANNED_FAILURE)
                            && app.client().status(task.id()).field("phase").equals("failed"))) {
                app.client().cancel(task.id());
            }
        }
    }
}
