package org.gearsloth.engine.metrics;

import java.util.List;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * Whether a process should be given traffic: from when its roles have started and first reach their servers, until a
 * stop begins. A later outage does not count, because it would take every replica out of a load balancer at once, and
 * clients would no longer hear its cause.
 */
public final class Readiness {
    private final Health health;
    private volatile @Nullable Supplier<List<String>> unreachedServers;
    private volatile boolean served;
    private volatile boolean stopping;

    Readiness(Health health) {
        this.health = health;
    }

    /** Notes that the roles have started. One that {@code servesHttp} is of use even without a job server. */
    public void started(boolean servesHttp) {
        unreachedServers = servesHttp ? health::databaseFaults : health::faults;
    }

    public void stopping() {
        stopping = true;
    }

    boolean isStarting() {
        return unreachedServers == null;
    }

    /** Why the process is not ready, if it is not. */
    List<String> faults() {
        Supplier<List<String>> check = unreachedServers;
        if (check == null) {
            return List.of("The process is starting");
        }
        List<String> faults = served || stopping ? List.of() : check.get();
        if (faults.isEmpty()) {
            served = true;
        }
        return stopping ? List.of("The process is stopping") : faults;
    }
}
