package org.gearsloth.engine.model;

import java.util.OptionalLong;
import org.gearsloth.engine.storage.Entries;
import org.gearsloth.engine.storage.Rows;
import org.gearsloth.store.Entry;
import org.gearsloth.store.Progress;
import org.gearsloth.task.internal.Backoff;
import org.gearsloth.task.internal.TaskFields;

/** What holds for one task: its own fields, else its function's policy, else the store's defaults. */
public record EffectiveSettings(TaskFields task, Policy policy, StoreSettings tuning, Randomness chance) {
    /** The time that a worker has. */
    public long timeoutMillis(int earlierDeliveries) {
        long millis = task.leaseMillis(policy.timeoutMillis() > 0 ? policy.timeoutMillis() : tuning.leaseMillis());
        return delayMillis() < 0 ? stretched(millis, earlierDeliveries) : millis;
    }

    /** The wait after a failure. Without one, a task waits out its timeout. */
    public OptionalLong retryDelayMillis(int earlierDeliveries) {
        return delayMillis() < 0 ? OptionalLong.empty() : OptionalLong.of(stretched(delayMillis(), earlierDeliveries));
    }

    /** How many deliveries are left. A policy's count is not stored, so that a change reaches stored tasks. */
    public int remaining(Progress progress) {
        return progress.remaining() != Progress.UNLIMITED || task.hasMaxDeliveries() || policy.deliveries() == 0
                ? progress.remaining()
                : Math.max(1, policy.deliveries() - progress.deliveries());
    }

    /** When it expires, or 0. */
    public long expires(Entry entry) {
        long own = task.options().expiresMillis();
        long millis = own > 0 ? own : policy.expiresMillis();
        return millis == 0 || task.options().recurrence() != null ? 0 : Rows.later(Entries.fellDue(entry), millis);
    }

    public boolean isExpired(Entry entry, long time) {
        long expires = expires(entry);
        return expires != 0 && expires <= time;
    }

    private long delayMillis() {
        long own = task.options().retryDelayMillis();
        return own >= 0 ? own : policy.retryDelayMillis();
    }

    private long stretched(long millis, int earlierDeliveries) {
        Backoff own = task.options().backoff();
        Backoff backoff = own != null ? own : policy.backoff();
        return backoff == null
                ? millis
                : backoff.stretch(millis, earlierDeliveries, chance.jitter().getAsDouble());
    }
}
