package org.gearsloth.engine.runtime;

import static java.util.Objects.requireNonNull;

import java.time.Duration;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import java.util.function.ToLongFunction;
import java.util.function.UnaryOperator;
import org.gearsloth.engine.storage.TaskTable;
import org.gearsloth.gearman.internal.DeferredWakeups;
import org.jspecify.annotations.Nullable;

/** Group commit, with no timer: while one batch is being committed, the next one gathers. */
public final class Batcher<T> {
    private static final Duration RETRY_PAUSE = Duration.ofMillis(100);
    private static final Duration IDLE = Duration.ofMinutes(1);

    private final ToLongFunction<T> bytes;
    private final UnaryOperator<List<T>> commit;
    private final Deque<T> waiting = new ArrayDeque<>();
    private final List<T> retries = new ArrayList<>();
    private final Runnable wake = this::signal;
    private Countdown nextRetry = Countdown.of(Duration.ZERO);
    private @Nullable Loop loop;
    private boolean stopping;

    /** {@code commit} returns the items to try again shortly. If it throws, all are. */
    public Batcher(ToLongFunction<T> bytes, UnaryOperator<List<T>> commit) {
        this.bytes = bytes;
        this.commit = commit;
    }

    /** Whether a batch takes no more, so that further items may be waiting. */
    public static boolean isFull(int items, long bytes) {
        return items >= TaskTable.BATCH_ROWS || bytes >= TaskTable.BATCH_BYTES;
    }

    public void start(String name, Stalls stalls) {
        loop = Loop.start(name, stalls, this::step);
    }

    public void add(T item) {
        synchronized (this) {
            waiting.add(item);
        }
        DeferredWakeups.wake(wake);
    }

    public void stop(Countdown time) {
        synchronized (this) {
            stopping = true;
        }
        requireNonNull(loop).stop(wake, time);
    }

    private void step() {
        List<T> batch = take();
        if (batch.isEmpty()) {
            return;
        }
        try {
            DeferredWakeups.around(() -> retryLater(commit.apply(batch)));
        } catch (RuntimeException e) {
            retryLater(batch);
            throw e;
        }
    }

    private synchronized List<T> take() {
        (retries.isEmpty() ? Countdown.of(IDLE) : nextRetry).await(this, () -> !waiting.isEmpty() || stopping);
        // New items go first, and all of them before any retry, so that those which cannot pass hold up no others.
        if (nextRetry.isOver()) {
            waiting.addAll(retries);
            retries.clear();
        }
        List<T> batch = new ArrayList<>(Math.min(waiting.size(), TaskTable.BATCH_ROWS));
        for (long total = 0; !waiting.isEmpty() && !isFull(batch.size(), total); ) {
            total += bytes.applyAsLong(waiting.element());
            batch.add(waiting.remove());
        }
        return batch;
    }

    private synchronized void retryLater(List<T> items) {
        if (retries.isEmpty() && !items.isEmpty()) {
            nextRetry = Countdown.of(RETRY_PAUSE);
        }
        retries.addAll(items);
    }

    private synchronized void signal() {
        notifyAll();
    }
}
