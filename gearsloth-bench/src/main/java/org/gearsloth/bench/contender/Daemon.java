package org.gearsloth.bench.contender;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.gearsloth.bench.trial.Rounds;
import org.gearsloth.testkit.Await;
import org.gearsloth.testkit.Child;

/** One of a checkout's launchers, running, and what Linux knows about its process. */
public final class Daemon implements AutoCloseable {
    public final String name;
    private final Path home;
    private final String[] command;
    private Child child;

    Daemon(Path program, List<String> arguments, Path home) {
        name = String.valueOf(program.getFileName());
        this.home = home;
        command =
                Stream.concat(Stream.of(program.toString()), arguments.stream()).toArray(String[]::new);
        try {
            // Keeps the daemon from finding a file of this machine's own installation.
            Files.writeString(home.resolve("gearsloth.json"), "{}");
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
        child = start();
    }

    /** Restarts the process a few times, and returns the median time from its launch until it says it has started. */
    public Duration timeToReady() {
        long[] nanos = new long[Rounds.COUNT];
        for (int i = 0; i < nanos.length; i++) {
            child.terminate();
            long launch = System.nanoTime();
            child = start();
            nanos[i] = System.nanoTime() - launch;
        }
        Arrays.sort(nanos);
        return Duration.ofNanos(nanos[nanos.length / 2]);
    }

    public double residentMebibytes() {
        return mebibytes("VmRSS:");
    }

    public double peakMebibytes() {
        return mebibytes("VmHWM:");
    }

    public Duration cpuTime() {
        return ProcessHandle.of(child.pid())
                .flatMap(process -> process.info().totalCpuDuration())
                .orElseThrow();
    }

    public void stop() {
        child.terminate();
    }

    public void startAgain() {
        child = start();
    }

    /** Kills the process, since an orderly stop would wait for its jobs. */
    @Override
    public void close() {
        child.kill();
        System.err.print(child.err());
    }

    private Child start() {
        Child started = Child.start(home, Map.of("HOME", home.toString()), command);
        Await.until("the start of " + name, () -> started.out().contains(" started as ") || !started.isAlive());
        if (!started.isAlive()) {
            throw new IllegalStateException("cannot start " + started);
        }
        return started;
    }

    private double mebibytes(String field) {
        String kibibytes = ProcFiles.field(Path.of("/proc", Long.toString(child.pid()), "status"), field)
                .orElseThrow();
        return Long.parseLong(kibibytes.replace(" kB", "")) / 1024.0;
    }
}
