package org.gearsloth.system.mixed.app;

import static java.util.concurrent.TimeUnit.MILLISECONDS;

import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Queue;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ConcurrentLinkedQueue;
import org.gearsloth.gearman.FunctionOptions;
import org.gearsloth.gearman.GearmanWorker;
import org.gearsloth.gearman.ServerAddress;
import org.gearsloth.gearman.WorkerJob;

/** The application's three workers, each of which serves every function. They note each call for the checks. */
public final class Workers implements AutoCloseable {
    public static final int COUNT = 3;
    /** A reply that is this fresh may not have left a worker that is killed. */
    private static final long SENDING_MILLIS = 1000;

    /** What the workers do with a function's jobs. */
    public interface Behaviour {
        /** {@code attempt} counts the calls that have had this payload, from 1. */
        Reply reply(String payload, int attempt);
    }

    private record Service(int jobsEach, Behaviour behaviour) {}

    private final Map<String, Service> services = new ConcurrentHashMap<>();
    private final Map<String, Integer> attempts = new ConcurrentHashMap<>();
    private final Queue<Visit> visits = new ConcurrentLinkedQueue<>();
    private final List<Life> lives = new ArrayList<>();
    private final List<ServerAddress> servers;
    private final System.Logger log;

    public Workers(List<ServerAddress> servers, System.Logger log) {
        this.servers = servers;
        this.log = log;
        for (int i = 0; i < COUNT; i++) {
            lives.add(new Life());
        }
    }

    /** Has each worker take up to {@code jobsEach} jobs of the function at once. */
    public synchronized void serve(String function, int jobsEach, Behaviour behaviour) {
        services.put(function, new Service(jobsEach, behaviour));
        lives.forEach(life -> life.register(function));
    }

    public Set<String> functions() {
        return Set.copyOf(services.keySet());
    }

    /** Replaces one worker. An orderly one finishes its jobs first, and any other drops them. */
    public synchronized void restart(int number, boolean orderly) {
        Life old = lives.get(number);
        if (orderly) {
            old.worker.close(Duration.ofMinutes(1));
        } else {
            old.kill();
        }
        Life next = new Life();
        services.keySet().forEach(next::register);
        lives.set(number, next);
    }

    /** All calls so far, in the order of their starts. One that is still open ends now. */
    public List<Call> calls() {
        return visits.stream()
                .map(Visit::toCall)
                .sorted(Comparator.comparingLong(Call::start))
                .toList();
    }

    public List<Call> calls(String function) {
        return visits.stream()
                .filter(visit -> visit.function.equals(function))
                .map(Visit::toCall)
                .toList();
    }

    @Override
    public synchronized void close() {
        lives.forEach(Life::kill);
    }

    /** One worker, from its start to its end. */
    private final class Life {
        private final GearmanWorker worker =
                GearmanWorker.builder().servers(servers).logger(log).build();
        private volatile long killedAt = Long.MAX_VALUE;

        void register(String function) {
            Service service = services.get(function);
            worker.register(
                    function,
                    FunctionOptions.defaults().concurrency(service.jobsEach).inline(),
                    job -> {
                        String payload = job.payload().text();
                        Reply reply = service.behaviour.reply(
                                payload, attempts.merge(function + " " + payload, 1, Integer::sum));
                        Visit visit = new Visit(this, job, reply.kind());
                        visits.add(visit);
                        CompletableFuture.delayedExecutor(reply.millis(), MILLISECONDS, Runnable::run)
                                .execute(() -> {
                                    visit.end = System.currentTimeMillis();
                                    if (reply.kind() == Reply.Kind.FAIL) {
                                        job.raise(reply.text());
                                    } else {
                                        job.complete(reply.text());
                                    }
                                });
                    });
        }

        void kill() {
            killedAt = System.currentTimeMillis();
            worker.close(Duration.ZERO);
        }
    }

    /** A call whose end is not known yet. */
    private final class Visit {
        private final long start = System.currentTimeMillis();
        private final Life life;
        private final String function;
        private final String payload;
        private final String id;
        private final int delivery;
        private final long due;
        private final int server;
        private final Reply.Kind reply;
        private volatile long end = Long.MAX_VALUE;

        Visit(Life life, WorkerJob job, Reply.Kind reply) {
            this.life = life;
            this.reply = reply;
            function = job.function();
            payload = job.payload().text();
            id = job.taskId().orElseThrow();
            delivery = job.delivery().orElse(0);
            due = job.dueAt().map(Instant::toEpochMilli).orElse(0L);
            server = servers.indexOf(job.server());
        }

        Call toCall() {
            long ended = Math.max(start, Math.min(Math.min(end, life.killedAt), System.currentTimeMillis()));
            boolean dropped = ended > life.killedAt - SENDING_MILLIS;
            return new Call(function, payload, id, delivery, due, server, start, ended, reply, dropped);
        }
    }
}
