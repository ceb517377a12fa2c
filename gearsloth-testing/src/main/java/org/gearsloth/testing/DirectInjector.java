package org.gearsloth.testing;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.lang.reflect.Constructor;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.stream.Collectors;
import org.gearsloth.client.Scheduler;
import org.gearsloth.client.internal.Exchange;
import org.gearsloth.engine.model.NewTask;
import org.gearsloth.engine.query.Status;
import org.gearsloth.engine.submit.Submission;
import org.gearsloth.engine.submit.SubmitResult;
import org.gearsloth.injector.internal.Warnings;
import org.gearsloth.task.internal.Fields;
import org.gearsloth.task.internal.Functions;
import org.gearsloth.task.internal.TaskFields;
import org.gearsloth.task.internal.TaskRef;
import org.gearsloth.task.internal.input.BadInputException;
import org.gearsloth.task.internal.json.Json;
import org.gearsloth.task.internal.json.JsonBuilder;

/** Answers a scheduler's requests from the ledger, on the caller's thread. */
record DirectInjector(Installation installation) implements Exchange {
    private static final Set<String> FIELDS = Set.of("id", "key", "at", "after", "wait");

    static Scheduler scheduler(Installation installation) {
        try {
            Constructor<Scheduler> constructor =
                    Scheduler.class.getDeclaredConstructor(Exchange.class, Duration.class, Runnable.class);
            constructor.setAccessible(true);
            return constructor.newInstance(new DirectInjector(installation), Duration.ZERO, (Runnable) () -> {});
        } catch (ReflectiveOperationException e) {
            throw new LinkageError("gearsloth-testing and gearsloth-common are of different versions", e);
        }
    }

    @Override
    public CompletableFuture<Answer> call(String function, byte[] request, Duration timeout) {
        try {
            Json json = Json.parse(request, Json.MAX_DEPTH + 1);
            synchronized (installation) {
                return CompletableFuture.completedFuture(
                        function.equals(Functions.SUBMIT) || function.equals(Functions.SUBMIT_MANY)
                                ? submit(json)
                                : new Answer(
                                        steer(function, Fields.of(json, FIELDS))
                                                .toJson()
                                                .toBytes(),
                                        List.of()));
            }
        } catch (BadInputException e) {
            return CompletableFuture.failedFuture(e);
        }
    }

    private Answer submit(Json request) {
        boolean bulk = request.kind() == Json.Kind.ARRAY;
        List<NewTask> tasks = new ArrayList<>();
        if (bulk) {
            request.forEachElement(task -> tasks.add(accept(task)));
        } else {
            tasks.add(accept(request));
        }
        SubmitResult outcome =
                installation.ledger().add(List.of(Submission.of(tasks))).get(0);
        if (!(outcome instanceof SubmitResult.Stored stored)) {
            throw new BadInputException("The task was not stored: " + outcome);
        }
        String ids = bulk
                ? stored.ids().stream().map(JsonBuilder::quote).collect(Collectors.joining(",", "[", "]"))
                : stored.ids().get(0);
        return new Answer(
                ids.getBytes(UTF_8),
                Warnings.of(tasks, stored.ids(), installation.ledger()).stream()
                        .map(warning -> warning.message(bulk))
                        .toList());
    }

    private NewTask accept(Json task) {
        return NewTask.of(
                task,
                now(new TaskFields(task).fields()),
                installation.clock().getZone(),
                installation.chance().forLedger());
    }

    private Status steer(String function, Fields request) {
        TaskRef task = TaskRef.byIdOrKey(request);
        if (function.equals(Functions.STATUS)) {
            return await(status(task), request.nonNegativeMillis("wait"));
        }
        Optional<Status.Live> edited = function.equals(Functions.CANCEL)
                ? installation.ledger().cancel(task)
                : installation
                        .ledger()
                        .reschedule(
                                task,
                                request.time(now(request), installation.clock().getZone()));
        return edited.isPresent() ? edited.get() : status(task);
    }

    private Status await(Status status, long millis) {
        if (millis == 0 || status.phase().isOver() || !(status instanceof Status.Live live)) {
            return status;
        }
        TaskRef task = new TaskRef.ById(live.row().id());
        installation.advance(millis, () -> status(task).phase().isOver());
        return status(task);
    }

    private Status status(TaskRef task) {
        return installation
                .ledger()
                .status(List.of(task), installation.workers())
                .get(0);
    }

    /** A delay is given a millisecond more, for a clock that was rounded down. This one is exact. */
    private long now(Fields request) {
        boolean delayed = request.get("after") != null && request.millis("after") > 0;
        return installation.clock().millis() - (delayed ? 1 : 0);
    }
}
