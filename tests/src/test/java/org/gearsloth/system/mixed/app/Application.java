package org.gearsloth.system.mixed.app;

import static java.util.concurrent.TimeUnit.MILLISECONDS;

import java.time.Duration;
import java.util.List;
import java.util.concurrent.locks.LockSupport;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.gearsloth.system.backend.Tables;

/** All the ways in which an application and its operator can reach an installation. */
public record Application(Client client, Workers workers, Launchers launchers, Tables tables) implements AutoCloseable {
    /**
     * Waits for the store to empty, for as long as it shrinks within {@code stall}, and describes what is left.
     *
     * @param help gets the stored tasks again and again, to end those that would not end by themselves
     */
    public List<String> drain(Duration stall, Consumer<List<Tables.StoredTask>> help) {
        long least = Long.MAX_VALUE;
        long shrankAt = System.nanoTime();
        while (true) {
            // The inbox comes first, since a row could otherwise move between the two readings unseen.
            long unread = tables.count("inbox");
            List<Tables.StoredTask> stored = tables.tasks();
            if (unread + stored.size() < least) {
                least = unread + stored.size();
                shrankAt = System.nanoTime();
            }
            if (least == 0 || System.nanoTime() - shrankAt > stall.toNanos()) {
                return Stream.concat(
                                stored.stream().map(Tables.StoredTask::toString),
                                Stream.generate(() -> "a row of the inbox").limit(unread))
                        .toList();
            }
            help.accept(stored);
            LockSupport.parkNanos(MILLISECONDS.toNanos(300));
        }
    }

    @Override
    public void close() {
        client.close();
        workers.close();
    }
}
