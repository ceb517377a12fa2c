package org.gearsloth.admin.internal.dashboard;

import java.time.Clock;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.BiConsumer;
import java.util.function.LongConsumer;
import org.gearsloth.admin.internal.change.Sweep;
import org.gearsloth.admin.internal.query.Background;
import org.gearsloth.admin.internal.query.Databases;
import org.gearsloth.admin.internal.query.Filter;
import org.gearsloth.admin.internal.query.Selection;
import org.gearsloth.engine.model.StoredTask;
import org.gearsloth.engine.runtime.Countdown;
import org.gearsloth.engine.web.Refusal;
import org.gearsloth.store.StoreException;
import org.gearsloth.task.internal.TaskIds;
import org.gearsloth.task.internal.json.JsonBuilder;
import org.jspecify.annotations.Nullable;

/** One change to many tasks: first their count, and once that is confirmed the change itself, both in the background. */
final class BulkRun implements Sweep.Listener {
    private static final Duration PATIENCE = Duration.ofMillis(500);

    private final String id = TaskIds.nonce();
    private final Databases databases;
    private final Clock clock;
    private final BiConsumer<Sweep, Selection> change;
    private final AtomicLong found = new AtomicLong();
    private final AtomicLong changed = new AtomicLong();
    private final AtomicLong refused = new AtomicLong();
    private final CompletableFuture<Selection> selecting;
    private volatile @Nullable CompletableFuture<?> changing;
    private volatile @Nullable String problem;

    /** Starts to count. */
    BulkRun(Databases databases, Filter filter, Clock clock, BiConsumer<Sweep, Selection> change) {
        this.databases = databases;
        this.clock = clock;
        this.change = change;
        LongConsumer progress = found::set;
        selecting = Background.run(() -> Selection.take(databases, filter, clock.millis(), progress));
    }

    String id() {
        return id;
    }

    boolean isCounting() {
        return !selecting.isDone();
    }

    boolean isChanging() {
        CompletableFuture<?> work = changing;
        return work != null && !work.isDone();
    }

    /** Says how far the count has come, after a short wait for its end. */
    JsonBuilder count() {
        Countdown.of(PATIENCE).await(selecting);
        JsonBuilder json = new JsonBuilder().put("selection", id);
        if (!selecting.isDone()) {
            return json.put("count", found.get()).put("done", false);
        }
        Selection selection = Background.result(selecting);
        return json.put("count", selection.size()).put("done", true).putTexts("down", selection.down());
    }

    /** Starts to change the tasks that were counted, unless that has been started before. */
    synchronized void start(Runnable afterwards) {
        if (changing == null) {
            changing = Background.run(() -> {
                sweep();
                afterwards.run();
                return true;
            });
        }
    }

    /** Says how far the change has come, after a short wait for its end. */
    JsonBuilder progress() {
        CompletableFuture<?> work = changing;
        if (work == null) {
            throw new Refusal(409, "This change has not been started.");
        }
        Countdown.of(PATIENCE).await(work);
        return new JsonBuilder()
                .put("done", work.isDone())
                .put("changed", changed.get())
                .put("refused", refused.get())
                .put("problem", problem);
    }

    @Override
    public void changed(int tasks) {
        changed.addAndGet(tasks);
    }

    @Override
    public void refused(StoredTask row, String reason) {
        refused.incrementAndGet();
        problem = reason;
    }

    private void sweep() {
        try {
            Selection selection = Background.result(selecting);
            databases
                    .gather(store -> {
                        change.accept(new Sweep(store, clock, this), selection);
                        return List.of();
                    })
                    .down()
                    .forEach(cause -> problem = cause);
        } catch (RuntimeException e) {
            problem = e instanceof StoreException ? e.getMessage() : e.toString();
        }
    }
}
