package org.gearsloth.bench;

import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import org.gearsloth.gearman.Request;
import org.gearsloth.task.internal.Functions;

/** Gearsloth as its launchers run it, with their defaults. */
final class Gearsloth implements Contender.Timed {
    static final List<String> SINGLE = List.of("gearslothd");
    static final List<String> SEPARATE =
            List.of("gearsloth-injector", "gearsloth-runner", "gearsloth-controller-retry", "gearsloth-ejector");

    private final Application application;
    private final Database database;
    private final List<Daemon> daemons = new ArrayList<>();

    Gearsloth(Scope scope, Database database, List<String> launchers, Arrivals arrivals) {
        this.database = database;
        application = new Application(scope, List.of(), arrivals);
        List<String> arguments = new ArrayList<>(database.gearslothFlags());
        arguments.add(application.server.address().toString());
        for (String launcher : launchers) {
            daemons.add(scope.own(new Daemon(launcher, arguments, scope.folder())));
        }
    }

    List<Daemon> daemons() {
        return daemons;
    }

    double peakMebibytes() {
        return daemons.stream().mapToDouble(Daemon::peakMebibytes).sum();
    }

    @Override
    public CompletableFuture<?> submit(String payload) {
        return delay(payload, "");
    }

    @Override
    public CompletableFuture<?> submit(String payload, long due) {
        return delay(payload, ",\"at\":" + due);
    }

    @Override
    public void settle() {
        database.awaitNoRows("SELECT 1 FROM " + database.table() + " WHERE lane = '' AND due < " + Backlog.HORIZON);
    }

    private CompletableFuture<?> delay(String payload, String more) {
        String task = "{\"func_name\":\"" + Application.FUNCTION + "\",\"payload\":\"" + payload + "\"" + more + "}";
        return application.submit(Request.of(Functions.SUBMIT, task));
    }
}
