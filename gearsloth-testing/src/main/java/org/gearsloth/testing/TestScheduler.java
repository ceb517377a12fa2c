package org.gearsloth.testing;

import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.time.ZoneOffset;
import java.time.ZonedDateTime;
import java.time.temporal.ChronoUnit;
import java.util.List;
import org.gearsloth.client.Scheduler;
import org.gearsloth.client.TaskType;
import org.gearsloth.engine.policy.FunctionPolicies;
import org.gearsloth.gearman.Handler;
import org.gearsloth.task.Task;

/**
 * Gearsloth for a test: its real rules on a database in memory, with no server, on a clock that only the test moves.
 * Handlers run within {@link #advance}, on its thread, one at a time.
 *
 * <pre>{@code
 * try (TestScheduler test = TestScheduler.start()) {
 *     test.register("mail", handler);
 *     test.scheduler().submit(Task.builder("mail").after(Duration.ofDays(2)).build());
 *     test.advance(Duration.ofDays(2));
 * }
 * }</pre>
 */
public final class TestScheduler implements AutoCloseable {
    /**
     * A task that has yet to end.
     *
     * @param id its id
     * @param at when it is next due, or fell due if it has no handler
     * @param task the task as it was submitted
     */
    public record Scheduled(String id, Instant at, Task task) {}

    private final Installation installation;
    private final Scheduler scheduler;

    private TestScheduler(ZonedDateTime start) {
        installation = new Installation(start);
        scheduler = DirectInjector.scheduler(installation);
    }

    /** {@return an empty scheduler, whose clock stands at the present second in UTC} */
    public static TestScheduler start() {
        return startAt(ZonedDateTime.now(ZoneOffset.UTC).truncatedTo(ChronoUnit.SECONDS));
    }

    /**
     * {@return an empty scheduler}
     *
     * @param time where its clock stands, and the clock's zone
     */
    public static TestScheduler startAt(ZonedDateTime time) {
        return new TestScheduler(time);
    }

    /** {@return the scheduler to give to the code under test} Waiting for a task's end moves the clock. */
    public Scheduler scheduler() {
        return scheduler;
    }

    /** {@return the clock, for code that needs the time} */
    public Clock clock() {
        return installation.clock();
    }

    /**
     * Serves a function, as a worker would.
     *
     * @param function its name
     * @param handler in place of any that it had; an {@link Error}, such as a failed assertion, reaches the test
     */
    public void register(String function, Handler handler) {
        installation.register(function, handler);
    }

    /**
     * Gives a function limits and defaults, in place of any that it had.
     *
     * @param function its name
     * @param json its policy as a file for {@code gearsloth apply} has it, such as <code>{"rate": "10/s"}</code>
     * @throws IllegalArgumentException if the policy is wrong
     */
    public void policy(String function, String json) {
        if (function.isEmpty()) {
            throw new IllegalArgumentException("A function's name cannot be empty");
        }
        installation.setPolicy(function, json);
    }

    /**
     * Gives defaults to every function. A function's own policy wins over them.
     *
     * @param json as for {@link #policy}, but with no limits
     * @throws IllegalArgumentException if the policy is wrong
     */
    public void defaultPolicy(String json) {
        installation.setPolicy(FunctionPolicies.DEFAULT, json);
    }

    /**
     * Moves the clock, and runs each task, retry and occurrence on the way at its own time.
     *
     * @param length how far; zero runs what is due now
     */
    public void advance(Duration length) {
        if (length.isNegative()) {
            throw new IllegalArgumentException("The clock only moves forward, not by " + length);
        }
        installation.advance(length.toMillis(), () -> false);
    }

    /** {@return the tasks and series that have neither ended nor failed for good, the earliest first} */
    public List<Scheduled> scheduled() {
        return installation.scheduled();
    }

    /**
     * {@return the payloads of those of them that call one function}
     *
     * @param <P> the payload
     * @param type the function
     */
    public <P> List<P> scheduled(TaskType<P, ?> type) {
        return scheduled().stream()
                .map(Scheduled::task)
                .filter(task -> task.function().equals(type.function()))
                .map(type::payload)
                .toList();
    }

    /** Forgets all tasks. */
    @Override
    public void close() {
        scheduler.close();
        installation.close();
    }
}
