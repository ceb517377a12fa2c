package org.gearsloth.bench.contender;

import static java.util.Objects.requireNonNull;

import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import org.gearsloth.testkit.Child;

/**
 * A peer that runs on Node.js, and the npm packages that it takes.
 *
 * @param script the name of its module among the resources
 */
public record NodeProject(String script, List<String> packages) {
    public static final NodeProject BULLMQ =
            new NodeProject("bullmq", List.of("bullmq@6.9.0", "ioredis@5.11.1", "pg@8.23.1"));

    /** Later versions need Node.js 22. */
    public static final NodeProject GRAPHILE =
            new NodeProject("graphile", List.of("graphile-worker@0.17.3", "pg@8.23.1"));

    static final String DRIVER = "driver.mjs";

    private static final Map<NodeProject, Path> INSTALLED = new ConcurrentHashMap<>();

    /** Returns a folder with the scripts and the packages. It is made once in a run, and goes with the run's files. */
    Path install() throws IOException {
        Path known = INSTALLED.get(this);
        if (known != null) {
            return known;
        }
        Path folder = Files.createTempDirectory(script + "-");
        for (String file : List.of(DRIVER, script + ".mjs")) {
            try (InputStream resource = requireNonNull(NodeProject.class.getResourceAsStream(file))) {
                Files.copy(resource, folder.resolve(file));
            }
        }
        List<String> command = new ArrayList<>(List.of(
                "npm", "install", "--prefix=.", "--ignore-scripts", "--prefer-offline", "--no-audit", "--no-fund"));
        command.addAll(packages);
        try (Child npm = Child.start(folder, Map.of(), command.toArray(String[]::new))) {
            if (npm.awaitExit(Duration.ofMinutes(3)) != 0) {
                throw new IOException("cannot install " + describe() + ": " + npm);
            }
        }
        INSTALLED.put(this, folder);
        return folder;
    }

    public String describe() {
        return packages.get(0).replace('@', ' ');
    }
}
