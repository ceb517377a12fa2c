package org.gearsloth.engine.model;

import org.jspecify.annotations.Nullable;

/**
 * The delivery that is under way.
 *
 * @param token names a delivery to a built-in controller. It is empty for a standalone controller, which has a lease.
 * @param deadline when a lease ends, or when the timeout would end had a worker started at once
 * @param last whether the task has no delivery left after this one
 * @param doubtedAt when a runner first failed to find the delivery in its job servers, or 0
 * @param work what is known of the worker's progress, or null if no worker is known to have started
 */
public record CurrentDelivery(
        String token,
        long deadline,
        long timeoutMillis,
        boolean last,
        long doubtedAt,
        @Nullable Work work) {
    /** The numbers of a worker's last status. Both are 0 until it sends one. */
    public record Work(long done, long total) {
        public static final Work STARTED = new Work(0, 0);
    }

    public boolean isLease() {
        return token.isEmpty();
    }

    public CurrentDelivery withDeadline(long value) {
        return new CurrentDelivery(token, value, timeoutMillis, last, doubtedAt, work);
    }

    public CurrentDelivery withTimeout(long millis) {
        return new CurrentDelivery(token, deadline, millis, last, doubtedAt, work);
    }

    public CurrentDelivery withDoubt(long at) {
        return new CurrentDelivery(token, deadline, timeoutMillis, last, at, work);
    }

    public CurrentDelivery withWork(Work value) {
        return new CurrentDelivery(token, deadline, timeoutMillis, last, doubtedAt, value);
    }
}
