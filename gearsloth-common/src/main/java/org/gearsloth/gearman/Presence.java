package org.gearsloth.gearman;

import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** Turns the comings and goings of connections into one event, and one log line, for each change of a server. */
final class Presence {
    private final Settings settings;
    private final List<ConnectionListener> listeners;
    private final Map<ServerAddress, Integer> open = new HashMap<>();
    private final Set<ServerAddress> down = new HashSet<>();

    Presence(Settings settings, List<ConnectionListener> listeners) {
        this.settings = settings;
        this.listeners = List.copyOf(listeners);
    }

    synchronized void opened(ServerAddress server) {
        if (open.merge(server, 1, Integer::sum) > 1) {
            return;
        }
        if (down.remove(server)) {
            settings.logger().log(System.Logger.Level.INFO, "Job server " + server + " is back");
        } else {
            settings.logger().log(System.Logger.Level.DEBUG, "Connected to job server " + server);
        }
        tell(listener -> listener.serverUp(server));
        if (open.size() == 1) {
            tell(ConnectionListener::connect);
        }
    }

    /** A null cause means that this program closed the connection, which is no news. */
    synchronized void ended(ServerAddress server, @Nullable GearmanException cause) {
        open.computeIfPresent(server, (key, count) -> count > 1 ? count - 1 : null);
        if (cause != null) {
            unreachable(server, cause);
            if (open.isEmpty()) {
                tell(ConnectionListener::disconnect);
            }
        }
    }

    synchronized void unreachable(ServerAddress server, GearmanException cause) {
        if (!open.containsKey(server) && down.add(server)) {
            settings.logger().log(System.Logger.Level.WARNING, cause.getMessage());
            tell(listener -> listener.serverDown(server, cause));
        }
    }

    private void tell(Consumer<ConnectionListener> event) {
        listeners.forEach(listener -> settings.guard(() -> event.accept(listener)));
    }
}
