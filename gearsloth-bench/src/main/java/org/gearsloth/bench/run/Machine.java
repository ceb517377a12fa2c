package org.gearsloth.bench.run;

import static java.nio.file.StandardOpenOption.WRITE;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import org.gearsloth.bench.contender.NodeProject;
import org.gearsloth.bench.contender.ProcFiles;
import org.gearsloth.bench.report.Text;
import org.gearsloth.testkit.Child;

/** What the figures were measured on. */
public final class Machine {
    private static final int FLUSHES = 200;

    private Machine() {}

    /** Refuses a place for the databases where a commit would cost nothing. */
    public static String describe() throws IOException {
        Path scratch = Path.of(System.getProperty("java.io.tmpdir"));
        String fileSystem = Files.getFileStore(scratch).type();
        if (fileSystem.matches("tmpfs|ramfs")) {
            throw new IllegalArgumentException(scratch + " is held in memory; set TMPDIR to a folder on a disk");
        }
        String javaOptions = System.getenv().getOrDefault("JAVA_OPTS", "");
        return Runtime.getRuntime().availableProcessors() + " cores of "
                + ProcFiles.field(Path.of("/proc/cpuinfo"), "model name").orElse(System.getProperty("os.arch"))
                + "; " + fileSystem + ", where a flushed write takes " + Text.whole(flushMicros()) + " microseconds"
                + "; Java " + Runtime.version() + (javaOptions.isBlank() ? "" : " with `" + javaOptions + "`")
                + "; gearmand " + version("gearmand", "--version")
                + "; MariaDB " + version("mariadbd", "--version")
                + "; PostgreSQL " + version("postgres", "--version")
                + "; beanstalkd " + version("beanstalkd", "-v")
                + "; Redis " + version("redis-server", "--version")
                + "; Node.js " + version("node", "--version") + ", with " + NodeProject.BULLMQ.describe() + " and "
                + NodeProject.GRAPHILE.describe() + ".";
    }

    private static String version(String... command) {
        return Child.run(Path.of("."), Map.of(), command).out().replaceFirst("(?s).*?(\\d+(\\.\\d+)+).*", "$1");
    }

    private static double flushMicros() throws IOException {
        Path file = Files.createTempFile("flush-", "");
        try (FileChannel channel = FileChannel.open(file, WRITE)) {
            long start = System.nanoTime();
            for (int i = 0; i < FLUSHES; i++) {
                channel.write(ByteBuffer.allocate(4096));
                channel.force(false);
            }
            return (System.nanoTime() - start) / 1000.0 / FLUSHES;
        } finally {
            Files.delete(file);
        }
    }
}
