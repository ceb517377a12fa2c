package org.gearsloth.engine.delivery;

import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import org.gearsloth.engine.claim.Dispatch;
import org.gearsloth.engine.jobs.Server;
import org.gearsloth.engine.jobs.WorkerDirectory;
import org.gearsloth.engine.model.Report;
import org.gearsloth.engine.model.Ticket;
import org.gearsloth.task.internal.Functions;
import org.jspecify.annotations.Nullable;

/**
 * The ways from a runner to the controller in its own process, and on to the ejector, which spare a quick task all jobs
 * but its worker's. Each is taken only while its role has no other process, which a job server could share the work
 * with or fail over to.
 */
public final class Shortcut {
    /** Hears what a runner otherwise learns from a delivery's job. It must not block. */
    public interface Watcher {
        /** A worker has the task. */
        void started();

        void ended(boolean worked);
    }

    /** The controller's end. */
    public interface Entrance {
        /** {@code server} is the one that would have had the delivery's job. */
        void take(Dispatch dispatch, Server server, Watcher watcher);
    }

    /** The ejector's end. */
    public interface Exit {
        /** The answer comes once the reports are committed. Cancelling it lets the ejector forget them. */
        CompletableFuture<?> apply(List<Report> reports);
    }

    private record Open(String controller, Entrance entrance) {}

    private final WorkerDirectory directory;
    private final Set<Ticket> unmarked = ConcurrentHashMap.newKeySet();
    private volatile @Nullable Open open;
    private volatile @Nullable Exit exit;

    public Shortcut(WorkerDirectory directory) {
        this.directory = directory;
    }

    public void open(String controller, Entrance entrance) {
        open = new Open(controller, entrance);
    }

    public void close() {
        open = null;
    }

    /** The entrance for a controller's deliveries, unless they must go through a job server. */
    public Optional<Entrance> to(String controller) {
        Open current = open;
        String deliveries = Protocol.deliveries(controller);
        return current != null
                        && current.controller.equals(controller)
                        && directory.isListed(deliveries)
                        && directory.workers(deliveries) == 1
                ? Optional.of(current.entrance)
                : Optional.empty();
    }

    public void openExit(Exit ejector) {
        exit = ejector;
    }

    public void closeExit() {
        exit = null;
    }

    /** The way for reports, unless they must go through a job server. It needs none to be up. */
    public Optional<Exit> toEjector() {
        return directory.workers(Functions.REPORT) <= 1 ? Optional.ofNullable(exit) : Optional.empty();
    }

    /** The deliveries in the controller's hands that should have a {@link Protocol#MARKER} by now, and have none. */
    public Set<Ticket> unmarked() {
        return unmarked;
    }
}
