package org.gearsloth.engine.policy;

import java.util.OptionalLong;
import org.gearsloth.engine.model.Attempts;
import org.gearsloth.engine.model.DueTimes;
import org.gearsloth.engine.model.Randomness;
import org.gearsloth.engine.model.StoredTask;
import org.gearsloth.task.internal.Backoff;
import org.gearsloth.task.internal.TaskFields;

/** What holds for one task: its own fields, else its function's policy, else the store's defaults. */
public record EffectiveSettings(TaskFields task, Policy policy, StoreSettings store, Randomness randomness) {
    /** The time that a worker has. Without a retry delay it is also the wait after a failure, so backoff stretches it. */
    public long timeoutMillis(int earlierDeliveries) {
        long fallback = policy.defaults().timeoutMillis();
        long millis = task.leaseMillis(fallback > 0 ? fallback : store.leaseMillis());
        return delayMillis() < 0 ? stretched(millis, earlierDeliveries) : millis;
    }

    /** The wait after a failure. Without one, a task waits out its timeout. */
    public OptionalLong retryDelayMillis(int earlierDeliveries) {
        return delayMillis() < 0 ? OptionalLong.empty() : OptionalLong.of(stretched(delayMillis(), earlierDeliveries));
    }

    /** How many deliveries are left. A policy's count is not stored with a task, so that a change reaches stored tasks. */
    public int remaining(Attempts attempts) {
        int most = policy.defaults().deliveries();
        return attempts.remaining() != Attempts.UNLIMITED || task.hasMaxDeliveries() || most == 0
                ? attempts.remaining()
                : Math.max(1, most - attempts.deliveries());
    }

    /** When the task expires, or 0. A series does not expire, but its occurrences do. */
    public long expires(StoredTask stored) {
        long own = task.options().expiresMillis();
        long millis = own > 0 ? own : policy.defaults().expiresMillis();
        return millis == 0 || task.options().recurrence() != null
                ? 0
                : DueTimes.later(stored.times().fellDue(), millis);
    }

    public boolean isExpired(StoredTask stored, long time) {
        long expires = expires(stored);
        return expires != 0 && expires <= time;
    }

    private long delayMillis() {
        long own = task.options().retryDelayMillis();
        return own >= 0 ? own : policy.defaults().retryDelayMillis();
    }

    private long stretched(long millis, int earlierDeliveries) {
        Backoff own = task.options().backoff();
        Backoff backoff = own != null ? own : policy.defaults().backoff();
        return backoff == null
                ? millis
                : backoff.stretch(millis, earlierDeliveries, randomness.jitter().getAsDouble());
    }
}
