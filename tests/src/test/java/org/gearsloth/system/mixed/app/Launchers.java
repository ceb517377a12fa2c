package org.gearsloth.system.mixed.app;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.stream.Stream;
import org.gearsloth.system.Site;
import org.gearsloth.system.backend.Backend;
import org.gearsloth.testkit.Child;

/** Starts the launchers in a run's folder, and keeps what each {@code gearsloth} command answered. */
public final class Launchers {
    /** The property names the {@code bin} of another build, such as an earlier release. */
    private static final Path BIN = Path.of(System.getProperty("mixed.bin", Site.BIN.toString()));

    private final Queue<Answer> answers = new ConcurrentLinkedQueue<>();
    private final Path dir;
    private final List<String> storeFlags;

    public Launchers(Path dir, Backend backend) {
        this.dir = dir;
        storeFlags = backend.flags();
    }

    public Path dir() {
        return dir;
    }

    /** Starts {@code gearslothd} in all four roles, and does not wait for it. */
    public Child daemon(List<String> arguments) {
        return start("gearslothd", arguments);
    }

    /** Runs a command on the run's store. One that exits with an error may have done a part of its work. */
    public Answer command(String... arguments) {
        long asked = System.currentTimeMillis();
        try (Child child = start(
                "gearsloth",
                Stream.concat(Stream.of(arguments), storeFlags.stream()).toList())) {
            child.closeInput();
            int code = child.awaitExit(Duration.ofMinutes(5));
            Answer answer = new Answer(
                    "gearsloth " + String.join(" ", arguments),
                    asked,
                    System.currentTimeMillis(),
                    code == 0 ? Answer.Kind.ACCEPTED : Answer.Kind.UNANSWERED,
                    code == 0 ? child.out() : "exit code " + code + ": " + child.err());
            answers.add(answer);
            return answer;
        }
    }

    /** Writes a file in which apostrophes stand for quotes, and applies it. */
    public Answer apply(String content) {
        try {
            Path file = Files.writeString(Files.createTempFile(dir, "apply-", ".json"), content.replace('\'', '"'));
            return command("apply", file.toString());
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    public List<Answer> answers() {
        return List.copyOf(answers);
    }

    private Child start(String launcher, List<String> arguments) {
        Map<String, String> env = new HashMap<>(Site.homeIn(dir));
        env.put("JAVA_OPTS", "-XX:TieredStopAtLevel=1");
        Stream<String> command = Stream.concat(Stream.of(BIN.resolve(launcher).toString()), arguments.stream());
        return Child.start(dir, env, command.toArray(String[]::new));
    }
}
