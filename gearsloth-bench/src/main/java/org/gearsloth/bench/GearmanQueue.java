package org.gearsloth.bench;

import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Function;
import org.gearsloth.gearman.Request;
import org.gearsloth.testkit.Await;

/** gearmand by itself: one job a task. */
record GearmanQueue(Application application, Function<String, Request> request) implements Contender {
    /** Foreground jobs, and nothing stored: the cost of one of a task's four hops. */
    static GearmanQueue plain(Scope scope, Arrivals arrivals) {
        return new GearmanQueue(
                new Application(scope, List.of(), arrivals), payload -> Request.of(Application.FUNCTION, payload));
    }

    /** Background jobs, which gearmand stores under their unique ids before it answers. */
    static GearmanQueue persistent(Scope scope, Database database, Arrivals arrivals) {
        AtomicLong ids = new AtomicLong();
        return new GearmanQueue(
                new Application(scope, database.gearmandFlags(), arrivals),
                payload -> Request.of(Application.FUNCTION, payload)
                        .background()
                        .unique(Long.toString(ids.incrementAndGet())));
    }

    @Override
    public CompletableFuture<?> submit(String payload) {
        return application.submit(request.apply(payload));
    }

    @Override
    public void settle() {
        Await.until("an empty gearmand", () -> application.server.total(Application.FUNCTION) == 0);
    }
}
