package org.gearsloth.admin.internal.command;

import com.beust.jcommander.Parameter;
import java.time.Duration;
import java.util.Collections;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.stream.Collectors;
import org.gearsloth.admin.internal.work.CommandWork;
import org.gearsloth.admin.internal.work.FunctionWorker;
import org.gearsloth.admin.internal.work.UrlWork;
import org.gearsloth.admin.internal.work.WebhookSecret;
import org.gearsloth.admin.internal.work.Work;
import org.gearsloth.config.internal.TextFile;
import org.gearsloth.engine.config.TaskLog;
import org.gearsloth.engine.config.UsageException;
import org.gearsloth.gearman.GearmanWorker;
import org.gearsloth.gearman.ServerAddress;
import org.gearsloth.task.internal.input.BadInputException;
import org.gearsloth.task.internal.time.Lengths;
import org.jspecify.annotations.Nullable;
import org.tinylog.Logger;

/** Serves a function with a command or a URL, until the process is stopped. */
final class WorkCommand implements Command {
    private static final int MAX_CONCURRENCY = 1000;
    private static final Duration LONGEST_GRACE = Duration.ofDays(365);

    @Parameter(names = "--url")
    @Nullable
    String url;

    @Parameter(names = "--secret-file")
    @Nullable
    String secretFile;

    @Parameter(names = "--concurrency")
    int concurrency = 1;

    @Parameter(names = "--limit")
    @Nullable
    String limit;

    @Parameter(names = "--grace")
    String grace = "30s";

    @Override
    public String usage() {
        return """
                Usage: gearsloth work FUNCTION [OPTION]... -- COMMAND [ARGUMENT]...
                       gearsloth work FUNCTION --url URL [OPTION]...

                Serve a function. Each task's payload goes to the command's standard input, or is posted to the URL.
                An exit code of 0, or an answer of 2xx, is a success. No database is needed.

                Options:
                      --url URL              post to this URL, in place of running a command
                      --secret-file FILE     sign each post with the Standard Webhooks secret in this file
                      --concurrency N        how many tasks to run at once; the default is 1
                      --limit DURATION       end work that takes longer, and fail its delivery
                      --grace DURATION       how long running work may go on after SIGTERM; the default is 30s
                """;
    }

    @Override
    public int maxOperands() {
        return Integer.MAX_VALUE;
    }

    @Override
    public Exit run(List<String> operands, Session session) {
        if (operands.isEmpty() || (url == null) == (operands.size() == 1)) {
            throw new UsageException("give a function's name, and then either --url, or -- and a command");
        }
        if (secretFile != null && url == null) {
            throw new UsageException("--secret-file goes with --url");
        }
        if (concurrency < 1 || concurrency > MAX_CONCURRENCY) {
            throw new UsageException("--concurrency takes a number from 1 to " + MAX_CONCURRENCY);
        }
        Duration longest = limit == null ? null : length("--limit", limit);
        if (longest != null && longest.isZero()) {
            throw new UsageException("--limit must be positive, such as 90s or 5min");
        }
        Duration stopTime = Collections.min(List.of(length("--grace", grace), LONGEST_GRACE));
        String function = operands.get(0);
        List<ServerAddress> servers = session.config().servers();
        Work work = work(operands.subList(1, operands.size()));
        GearmanWorker worker = GearmanWorker.builder()
                .servers(servers)
                .logger(GearmanLog.ofService())
                .build();
        // The hook is in place before any job is taken, so that an early signal also stops in order.
        CompletableFuture<FunctionWorker> serving = new CompletableFuture<>();
        Thread hook = new Thread(() -> stop(serving.join(), stopTime), "shutdown");
        Runtime.getRuntime().addShutdownHook(hook);
        try {
            serving.complete(new FunctionWorker(worker, function, concurrency, longest, work));
        } catch (IllegalArgumentException e) {
            Runtime.getRuntime().removeShutdownHook(hook);
            throw new UsageException(String.valueOf(e.getMessage()), e);
        }
        TaskLog.about(null, function)
                .info(
                        "Serving {} with {}, {} at a time, for {}",
                        function,
                        work,
                        concurrency,
                        servers.stream().map(Object::toString).collect(Collectors.joining(", ")));
        return new CompletableFuture<Exit>().join();
    }

    private Work work(List<String> command) {
        try {
            if (url == null) {
                return new CommandWork(command);
            }
            return new UrlWork(
                    url, secretFile == null ? null : new WebhookSecret(TextFile.readValue(TextFile.path(secretFile))));
        } catch (BadInputException e) {
            throw new UsageException(String.valueOf(e.getMessage()), e);
        }
    }

    private static Duration length(String flag, String text) {
        try {
            return Duration.ofMillis(Lengths.parse(text));
        } catch (BadInputException e) {
            throw new UsageException(flag + " " + e.getMessage(), e);
        }
    }

    private static void stop(FunctionWorker worker, Duration grace) {
        Logger.info("Stopping, with {} for the work that is running", Lengths.format(grace.toMillis()));
        try {
            worker.stop(grace);
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
        }
        Logger.info("Stopped");
        // The JVM would report a requested stop as a failure, 143.
        Runtime.getRuntime().halt(0);
    }
}
