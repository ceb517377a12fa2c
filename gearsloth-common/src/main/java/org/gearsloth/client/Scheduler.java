package org.gearsloth.client;

import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;
import java.util.stream.Collectors;
import org.gearsloth.client.internal.Exchange;
import org.gearsloth.gearman.GearmanClient;
import org.gearsloth.task.Task;
import org.gearsloth.task.internal.Functions;
import org.gearsloth.task.internal.json.Json;

/**
 * Gives tasks to Gearsloth. One scheduler serves any number of threads. Each request but {@link #submitAsync} waits
 * for the injector's answer, so it cannot be made from a Gearman callback or a controller's own thread.
 *
 * <pre>{@code
 * try (Scheduler scheduler = Scheduler.connect("localhost:4730")) {
 *     String id = scheduler.submit(Task.builder("mail").after(Duration.ofHours(1)).build());
 *     scheduler.byId(id).cancel();
 * }
 * }</pre>
 */
public final class Scheduler implements AutoCloseable {
    /** Well over the 10 s for which an injector waits for its database before it refuses. */
    private static final Duration DEFAULT_TIMEOUT = Duration.ofSeconds(30);

    private final Requests requests;
    private final Runnable onClose;

    private Scheduler(Requests requests, Runnable onClose) {
        this.requests = requests;
        this.onClose = onClose;
    }

    /** The test scheduler calls this by reflection, which keeps it out of the API. */
    Scheduler(Exchange exchange, Duration timeout, Runnable onClose) {
        this(new Requests(exchange, timeout), onClose);
    }

    /**
     * {@return a scheduler with connections of its own, made on first use, and a timeout of 30 seconds}
     *
     * @param servers job servers as {@code HOST:PORT}, of which the first that is up is used; with none, {@code
     *     localhost:4730}
     */
    public static Scheduler connect(String... servers) {
        GearmanClient client = GearmanClient.builder().servers(servers).build();
        return new Scheduler(new GearmanExchange(client), DEFAULT_TIMEOUT, client::close);
    }

    /**
     * {@return a scheduler on a client that you have set up, and that stays yours to close}
     *
     * @param client its charset does not matter
     * @param timeout how long a request waits for its answer
     */
    public static Scheduler using(GearmanClient client, Duration timeout) {
        if (timeout.compareTo(Duration.ZERO) <= 0) {
            throw new IllegalArgumentException("The timeout must be positive: " + timeout);
        }
        return new Scheduler(new GearmanExchange(client), timeout, () -> {});
    }

    /**
     * Stores a task durably.
     *
     * @param task the task
     * @return its id, or that of the task that keeps its key
     * @throws SchedulerException if the task was not stored, or is not known to have been
     */
    public String submit(Task task) {
        return requests.ask(Functions.SUBMIT, task.toJson(), Duration.ZERO, Requests::id);
    }

    /**
     * Sends a task without waiting for its commit, so that one thread's tasks share commits. It waits only while 4,096
     * tasks, or 16 MiB of them, have no answer yet.
     *
     * @param task the task
     * @return what {@link #submit} would give or throw; what is chained to it must not block
     */
    public CompletableFuture<String> submitAsync(Task task) {
        return requests.askAsync(Functions.SUBMIT, task.toJson(), Requests::id);
    }

    /**
     * Stores many tasks in one transaction: all or none.
     *
     * @param tasks at most 10,000
     * @return their ids, in the same order
     * @throws SchedulerException if the tasks were not stored, or are not known to have been
     */
    public List<String> submitAll(List<Task> tasks) {
        if (tasks.isEmpty()) {
            return List.of();
        }
        String request = tasks.stream().map(Task::toJson).collect(Collectors.joining(",", "[", "]"));
        return requests.ask(Functions.SUBMIT_MANY, request, Duration.ZERO, answer -> {
            Json array = Json.parse(answer);
            List<String> ids = new ArrayList<>();
            if (array.kind() == Json.Kind.ARRAY) {
                array.forEachElement(id -> ids.add(Requests.id(id.utf8())));
            }
            if (ids.size() != tasks.size()) {
                throw new IllegalArgumentException("Expected " + tasks.size() + " ids, not " + array.excerpt());
            }
            return List.copyOf(ids);
        });
    }

    /**
     * {@return the means to look at, cancel or move a task} Nothing is sent yet.
     *
     * @param id the id that a submit or a status gave
     */
    public TaskHandle byId(String id) {
        return new TaskHandle(requests, "id", id);
    }

    /**
     * {@return the means to look at, cancel or move whichever task has a key at the time} Nothing is sent yet.
     *
     * @param key the key that the task was built with
     */
    public TaskHandle byKey(String key) {
        return new TaskHandle(requests, "key", key);
    }

    /**
     * {@return this scheduler, with a listener for the injector's warnings of likely mistakes} Without one they are
     * logged. The two share their connections, and closing either closes both.
     *
     * @param listener hears each warning before the submit gives its id
     */
    public Scheduler withWarnings(Consumer<String> listener) {
        return new Scheduler(requests.withWarnings(listener), onClose);
    }

    /**
     * Waits for the answers to asynchronous submits, and ends the connections that {@link #connect} made. The tasks
     * stay scheduled, and a later request throws {@link IllegalStateException}.
     */
    @Override
    public void close() {
        requests.close();
        onClose.run();
    }
}
