package org.gearsloth.system.chaos;

import static java.util.concurrent.TimeUnit.MILLISECONDS;

import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.locks.LockSupport;
import org.gearsloth.gearman.Balancing;
import org.gearsloth.gearman.GearmanClient;
import org.gearsloth.gearman.GearmanException;
import org.gearsloth.gearman.Request;
import org.gearsloth.gearman.ServerAddress;
import org.gearsloth.system.chaos.History.Answer;
import org.gearsloth.task.internal.Functions;

/** The application's client, which submits numbered tasks with no options but their times. */
final class Traffic implements AutoCloseable {

    private static final Duration PATIENCE = Duration.ofSeconds(20);
    private static final Duration RECOVERY = Duration.ofMinutes(2);

    /** Without a limit, a slow machine ends up serving only submits that have already timed out. */
    private static final int MOST_UNANSWERED = 2000;

    private final List<CompletableFuture<History>> submits = new ArrayList<>();

    private final AtomicInteger acknowledged = new AtomicInteger();
    private final AtomicInteger failed = new AtomicInteger();
    private final Random random;
    private final GearmanClient client;

    Traffic(List<ServerAddress> servers, long seed, System.Logger log) {
        random = new Random(seed);
        client = GearmanClient.builder()
                .servers(servers)
                .balancing(Balancing.ROUND_ROBIN)
                .logger(log)
                .build();
    }

    /**
     * Submits at an even pace until {@code tasks} are acknowledged. While it is making up for an outage, the pace
     * triples. It gives up two minutes after {@code millis}.
     */
    void flow(int tasks, long millis) {
        long origin = System.nanoTime();
        long step = millis * 1_000_000 / 3 / Math.max(tasks, 1);
        long limit = MILLISECONDS.toNanos(millis) + RECOVERY.toNanos();
        for (long tick = 0; acknowledged.get() < tasks && tick * step < limit; tick++) {
            LockSupport.parkNanos(origin + tick * step - System.nanoTime());
            int hopeful = submits.size() - failed.get();
            if (hopeful < Math.min(tick / 3 + 1, tasks) && hopeful - acknowledged.get() < MOST_UNANSWERED) {
                submit();
            }
        }
        submits.forEach(CompletableFuture::join);
    }

    /** Submits until a task is acknowledged, and returns whether one was within two minutes. */
    boolean isServed() throws InterruptedException {
        long deadline = System.nanoTime() + RECOVERY.toNanos();
        while (System.nanoTime() - deadline < 0) {
            if (submit().join().answer() == Answer.ACKNOWLEDGED) {
                return true;
            }
            Thread.sleep(200);
        }
        return false;
    }

    List<History> histories(Map<Integer, List<History.Run>> runs) {
        return submits.stream()
                .map(CompletableFuture::join)
                .map(task -> task.with(runs.getOrDefault(task.number(), List.of())))
                .toList();
    }

    /** The job servers then drop the submits that still wait. */
    @Override
    public void close() {
        client.close();
    }

    private CompletableFuture<History> submit() {
        int number = submits.size();
        int delay = random.nextInt(3) == 0 ? 0 : random.nextInt(3000);
        long now = System.currentTimeMillis();
        long due = now + delay;
        String when = random.nextBoolean() ? "\"at\":" + due : "\"after\":" + delay / 1000.0;
        String task = "{\"func_name\":\"%s\",\"payload\":\"%s\",%s}".formatted(Load.functionOf(number), number, when);
        CompletableFuture<History> answered = client.submit(
                        Request.of(Functions.SUBMIT, task).timeout(PATIENCE))
                .result()
                .handle((id, failure) -> {
                    (failure == null ? acknowledged : failed).incrementAndGet();
                    if (failure == null) {
                        return new History(
                                number,
                                now,
                                System.currentTimeMillis(),
                                due,
                                Answer.ACKNOWLEDGED,
                                id.text(),
                                List.of());
                    }
                    Throwable cause = failure instanceof CompletionException ? failure.getCause() : failure;
                    Answer answer = cause instanceof GearmanException.Failed ? Answer.REFUSED : Answer.UNANSWERED;
                    return new History(
                            number, now, System.currentTimeMillis(), due, answer, cause.getMessage(), List.of());
                });
        submits.add(answered);
        return answered;
    }
}
