package org.gearsloth.bench.contender;

import static java.nio.charset.StandardCharsets.US_ASCII;
import static java.util.concurrent.TimeUnit.MINUTES;

import java.io.BufferedReader;
import java.io.IOException;
import java.io.Writer;
import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.function.Consumer;
import org.gearsloth.bench.trial.Scope;

/** The driver of a Node.js peer, running, and the lines that go to it and come from it. */
final class NodeProcess {
    private final BlockingQueue<String> unsent = new LinkedBlockingQueue<>();
    private final CompletableFuture<Boolean> ready = new CompletableFuture<>();
    private final Process process;

    NodeProcess(Scope scope, Path folder, Consumer<String> listener, String... arguments) throws Exception {
        ProcessBuilder builder = new ProcessBuilder("node", NodeProject.DRIVER)
                .directory(folder.toFile())
                .redirectError(ProcessBuilder.Redirect.INHERIT);
        builder.command().addAll(List.of(arguments));
        builder.environment().put("NODE_ENV", "production");
        // Graphile Worker would otherwise word a line of log for each job.
        builder.environment().put("NO_LOG_SUCCESS", "1");
        process = builder.start();
        scope.own(() -> process.destroyForcibly().waitFor());
        ExecutorService threads = scope.threads(2);
        threads.submit(() -> read(listener));
        threads.submit(this::write);
        if (!ready.get(1, MINUTES)) {
            throw new IOException("cannot start " + builder.command());
        }
    }

    void send(String line) {
        unsent.add(line);
    }

    CompletableFuture<?> end() {
        return process.onExit();
    }

    private boolean read(Consumer<String> listener) throws IOException {
        try (BufferedReader lines = process.inputReader(US_ASCII)) {
            ready.complete("ready".equals(lines.readLine()));
            lines.lines().forEach(listener);
            return true;
        }
    }

    /** Lines that wait together go in one write. */
    private Void write() throws IOException, InterruptedException {
        Writer input = process.outputWriter(US_ASCII);
        while (true) {
            input.append(unsent.take()).append('\n');
            if (unsent.isEmpty()) {
                input.flush();
            }
        }
    }
}
