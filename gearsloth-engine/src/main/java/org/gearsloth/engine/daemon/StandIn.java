package org.gearsloth.engine.daemon;

import java.io.IOException;
import java.lang.management.ManagementFactory;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Pattern;
import org.tinylog.Logger;

/**
 * Starts this program again as a stand-in, which outlives the stop. A job server gives a result only to a client that
 * is connected when the job ends, and keeps no trace of it, so with nobody listening a long job would have to run again.
 *
 * @param arguments those of {@link Main}
 */
record StandIn(List<String> arguments) implements Runnable {
    private static final String PROPERTY = "gearsloth.standIn";

    /** The JVM's options that say what to trust and how much memory to take, and none that opens a port or a file. */
    private static final Pattern KEPT = Pattern.compile(
            "-D(?!com\\.sun\\.management).*|-Xm[xsn].*|-XX:(MaxRAMPercentage|ErgoHeapSizeLimit)=.*|-XX:\\+Use\\w+GC");

    static boolean isThisProcess() {
        return Boolean.getBoolean(PROPERTY);
    }

    @Override
    public void run() {
        List<String> command = new ArrayList<>();
        command.add(Path.of(System.getProperty("java.home"), "bin", "java").toString());
        ManagementFactory.getRuntimeMXBean().getInputArguments().stream()
                .filter(KEPT.asMatchPredicate())
                .forEach(command::add);
        command.addAll(List.of(
                "-XX:TieredStopAtLevel=1",
                "-D" + PROPERTY + "=true",
                "-cp",
                System.getProperty("java.class.path"),
                Main.class.getName()));
        command.addAll(arguments);
        try {
            Process process = new ProcessBuilder(command)
                    .redirectErrorStream(true)
                    .redirectOutput(ProcessBuilder.Redirect.DISCARD)
                    .start();
            Logger.info(
                    "Jobs are still running, and no other controller is. Process {} waits for their results, and then ends.",
                    process.pid());
        } catch (IOException e) {
            Logger.warn("Jobs that end before the next controller starts will run again: {}", e.getMessage());
        }
    }
}
