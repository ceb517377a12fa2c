package org.gearsloth.admin.internal.dashboard;

import java.time.Clock;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;
import org.gearsloth.admin.internal.change.Sweep;
import org.gearsloth.admin.internal.query.Background;
import org.gearsloth.admin.internal.query.Databases;
import org.gearsloth.admin.internal.query.Filter;
import org.gearsloth.admin.internal.query.JsonArrays;
import org.gearsloth.admin.internal.query.Page;
import org.gearsloth.engine.model.StoredTask;
import org.gearsloth.engine.runtime.Countdown;
import org.gearsloth.engine.web.Refusal;
import org.gearsloth.store.StoreException;
import org.gearsloth.task.internal.json.JsonBuilder;
import org.jspecify.annotations.Nullable;

/** Retries or cancels all that a filter picks. That may take minutes, so it goes on in the background, one at a time. */
final class BulkCalls {
    private static final Duration PATIENCE = Duration.ofMillis(500);

    private static final class Run implements Sweep.Listener {
        private long changed;
        private long refused;
        private @Nullable String problem;

        @Override
        public synchronized void changed(int tasks) {
            changed += tasks;
        }

        @Override
        public synchronized void refused(StoredTask row, String reason) {
            refused++;
            problem = reason;
        }

        synchronized void stopped(String reason) {
            problem = reason;
        }

        synchronized JsonBuilder json(boolean done) {
            return new JsonBuilder()
                    .put("changed", changed)
                    .put("refused", refused)
                    .put("problem", problem)
                    .putJson("done", Boolean.toString(done));
        }
    }

    private final Databases databases;
    private final Clock clock;
    private final Runnable afterwards;
    private Run run = new Run();
    private CompletableFuture<?> running = CompletableFuture.completedFuture(true);

    BulkCalls(Databases databases, Clock clock, Runnable afterwards) {
        this.databases = databases;
        this.clock = clock;
        this.afterwards = afterwards;
    }

    /** How many tasks an action would change now. */
    JsonBuilder count(Form form) {
        Databases.Gathered<Long> counts = Page.count(databases, filter(form), clock.millis());
        return new JsonBuilder()
                .put("count", counts.items().stream().mapToLong(count -> count).sum())
                .putJson("down", JsonArrays.of(counts.down(), JsonBuilder::quote));
    }

    JsonBuilder start(Form form) {
        Countdown.of(PATIENCE).await(begin(filter(form), isRetry(form) ? Sweep::retry : Sweep::remove));
        return progress();
    }

    /** Of the latest action. */
    synchronized JsonBuilder progress() {
        return run.json(running.isDone());
    }

    private synchronized CompletableFuture<?> begin(Filter filter, Consumer<Sweep> work) {
        if (!running.isDone()) {
            throw new Refusal(409, "Another change to many tasks is still under way.");
        }
        Run next = new Run();
        run = next;
        running = Background.run(() -> {
            try {
                databases
                        .gather(store -> {
                            work.accept(new Sweep(store, filter, clock, next));
                            return List.of();
                        })
                        .down()
                        .forEach(next::stopped);
            } catch (RuntimeException e) {
                next.stopped(e instanceof StoreException ? String.valueOf(e.getMessage()) : e.toString());
            }
            afterwards.run();
            return true;
        });
        return running;
    }

    private static Filter filter(Form form) {
        return form.filter().inPhases(isRetry(form) ? Filter.FAILING : Filter.STORED);
    }

    private static boolean isRetry(Form form) {
        return switch (form.require("action")) {
            case "retry" -> true;
            case "cancel" -> false;
            default -> throw new Refusal(400, "\"action\" is retry or cancel");
        };
    }
}
