package org.gearsloth.system.mixed;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Comparator;
import java.util.Deque;
import java.util.List;
import java.util.concurrent.ConcurrentLinkedDeque;
import java.util.stream.Stream;

/** The folder for the logs of a run, and all that the run must close. The folder is kept unless the run passes. */
public final class RunFolder implements AutoCloseable {
    private final Deque<AutoCloseable> opened = new ConcurrentLinkedDeque<>();
    private final Path path;
    private boolean passed;

    public RunFolder(String name) throws IOException {
        path = Files.createTempDirectory(Path.of("target").toAbsolutePath(), name + "-");
    }

    public Path path() {
        return path;
    }

    /** Closes something at the end of the run, before all that was opened earlier. */
    public <T extends AutoCloseable> T own(T resource) {
        opened.push(resource);
        return resource;
    }

    /** Fails if any promise was broken. {@code command} is what repeats the run. */
    public void conclude(String command, List<String> violations) {
        if (!violations.isEmpty()) {
            throw new AssertionError(
                    command + " failed. The logs are in " + path + "\n" + String.join("\n", violations));
        }
        passed = true;
    }

    @Override
    public void close() throws Exception {
        while (!opened.isEmpty()) {
            opened.pop().close();
        }
        if (!passed) {
            System.out.println("The logs are in " + path);
            return;
        }
        try (Stream<Path> files = Files.walk(path)) {
            for (Path file : files.sorted(Comparator.reverseOrder()).toList()) {
                Files.delete(file);
            }
        }
    }
}
