package org.gearsloth.admin.internal.work;

import static java.util.Objects.requireNonNullElse;
import static java.util.concurrent.TimeUnit.SECONDS;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;
import org.gearsloth.engine.runtime.Countdown;
import org.tinylog.Logger;

/**
 * Starts a command so that it can be ended with all that it has started. Where the system has {@code setsid}, the
 * command leads a process group. That also reaches the children whose parent has ended, and keeps a terminal's Ctrl-C
 * from cutting the command short while the worker stops in order.
 */
final class ProcessTree {
    /** This is the time between SIGTERM and SIGKILL. */
    static final Duration TIME_TO_END = Duration.ofSeconds(2);

    private static final Optional<Path> SETSID = find("setsid");

    private ProcessTree() {}

    /** Finds a program as a shell would. */
    static Optional<Path> find(String program) {
        Stream<Path> places = program.contains("/")
                ? Stream.of(Path.of(program))
                : Stream.of(requireNonNullElse(System.getenv("PATH"), "/usr/bin:/bin")
                                .split(":", -1))
                        .map(folder -> Path.of(folder, program));
        return places.filter(file -> Files.isRegularFile(file) && Files.isExecutable(file))
                .findFirst();
    }

    static ProcessBuilder builder(List<String> command) {
        List<String> words = new ArrayList<>();
        SETSID.ifPresent(setsid -> words.add(setsid.toString()));
        words.addAll(command);
        return new ProcessBuilder(words);
    }

    /** Sends SIGTERM to the command and its children, and soon afterwards SIGKILL to whatever is left. */
    static void end(Process process) throws InterruptedException {
        // This goes through handles, because Process.destroy would also close the pipes, and can block on them.
        Set<ProcessHandle> tree = new LinkedHashSet<>(List.of(process.toHandle()));
        process.descendants().forEach(tree::add);
        if (!signalGroup(process, "TERM")) {
            tree.forEach(ProcessHandle::destroy);
        }
        Countdown time = Countdown.of(TIME_TO_END);
        while (!time.isOver() && tree.stream().anyMatch(ProcessHandle::isAlive)) {
            Thread.sleep(10);
        }
        process.descendants().forEach(tree::add);
        signalGroup(process, "KILL");
        tree.forEach(ProcessHandle::destroyForcibly);
        process.waitFor(1, SECONDS);
    }

    /** Java cannot signal a group, but every shell can. Returns whether the signal was sent. */
    private static boolean signalGroup(Process leader, String signal) throws InterruptedException {
        try {
            return SETSID.isPresent()
                    && new ProcessBuilder("/bin/sh", "-c", "kill -s \"$0\" -- \"$1\"", signal, "-" + leader.pid())
                                    .redirectError(ProcessBuilder.Redirect.DISCARD)
                                    .start()
                                    .waitFor()
                            == 0;
        } catch (IOException e) {
            Logger.warn("Cannot signal the command's process group: {}", e.getMessage());
            return false;
        }
    }
}
