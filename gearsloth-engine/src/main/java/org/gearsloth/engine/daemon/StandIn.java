package org.gearsloth.engine.daemon;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.File;
import java.io.IOException;
import java.lang.management.ManagementFactory;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.tinylog.Logger;

/**
 * Starts this program again as a stand-in: a controller that outlives the stop, takes over the running jobs and ends with
 * them. A job server keeps no result for a client that is away, so without it those jobs would have to run again.
 */
final class StandIn implements Runnable {
    /** Marks a stand-in. Its value is the folder with its copies of jars, or empty if it needs none. */
    private static final String PROPERTY = "gearsloth.standIn";

    /** The JVM's options that say what to trust and how much memory to take, and none that opens a port or a file. */
    private static final Pattern KEPT = Pattern.compile(
            "-D(?!com\\.sun\\.management).*|-Xm[xsn].*|-XX:(MaxRAMPercentage|ErgoHeapSizeLimit)=.*|-XX:\\+Use\\w+GC");

    private static final int MAX_ERROR_BYTES = 1000;

    private final List<String> arguments;
    private final String classPath = System.getProperty("java.class.path");
    private final OpenJars jars = new OpenJars(classPath);

    /** {@code arguments} are those of {@link Main}. */
    StandIn(List<String> arguments) {
        this.arguments = arguments;
    }

    static boolean isThisProcess() {
        return System.getProperty(PROPERTY) != null;
    }

    /** For a process that has started. The search for its plug-ins has opened every jar by then, so none needs its name. */
    static void deleteOwnCopies() {
        deleteCopies(System.getProperty(PROPERTY, ""));
    }

    @Override
    public void run() {
        try {
            String copies = jars.haveChanged()
                    ? Files.createTempDirectory("gearsloth-jars").toString()
                    : "";
            Process process = new ProcessBuilder(command(copies))
                    .redirectOutput(ProcessBuilder.Redirect.DISCARD)
                    .start();
            Logger.info(
                    "Jobs are still running, and no other controller has taken them. Starting process {} to wait for their results.",
                    process.pid());
            process.onExit().thenRun(() -> {
                deleteCopies(copies);
                if (process.exitValue() != 0) {
                    Logger.warn("The stand-in ended with exit code {}: {}", process.exitValue(), errors(process));
                }
            });
        } catch (IOException e) {
            Logger.warn("Cannot start a stand-in to wait for the running jobs: {}", e.getMessage());
        }
    }

    private List<String> command(String copies) throws IOException {
        List<String> command = new ArrayList<>();
        command.add(Path.of(System.getProperty("java.home"), "bin", "java").toString());
        ManagementFactory.getRuntimeMXBean().getInputArguments().stream()
                .filter(KEPT.asMatchPredicate())
                .forEach(command::add);
        command.addAll(List.of(
                "-XX:TieredStopAtLevel=1",
                "-D" + PROPERTY + "=" + copies,
                "-cp",
                copies.isEmpty() ? classPath : jars.restore(Path.of(copies)),
                Main.class.getName()));
        command.addAll(arguments);
        return command;
    }

    private static String errors(Process process) {
        try {
            return new String(process.getErrorStream().readNBytes(MAX_ERROR_BYTES), UTF_8).strip();
        } catch (IOException e) {
            return e.toString();
        }
    }

    private static void deleteCopies(String folder) {
        File[] copies = folder.isEmpty() ? null : new File(folder).listFiles((parent, name) -> name.matches("\\d+-.*"));
        if (copies != null) {
            Stream.concat(Stream.of(copies), Stream.of(new File(folder))).forEach(File::delete);
        }
    }
}
