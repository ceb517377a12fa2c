package org.gearsloth.admin.internal.work;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.concurrent.TimeUnit.MILLISECONDS;

import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.gearsloth.gearman.WorkerJob;
import org.gearsloth.task.internal.input.BadInputException;
import org.gearsloth.task.internal.input.Excerpt;
import org.gearsloth.task.internal.time.Dates;

/** Runs a command for each job, with no shell, and with the payload on its standard input. */
public final class CommandWork implements Work {
    /** A controller keeps 1,000 bytes of a worker's warning, and the words around this text need room too. */
    private static final int ERROR_BYTES = 800;
    /** Any pipe holds this much, so writing it cannot block. */
    private static final int PIPE_BYTES = 512;

    private static final int CHUNK_BYTES = 64 << 10;
    private static final long LONGEST_PAUSE_MILLIS = 50;

    /** Java reports a signal as a shell does, as this plus its number. */
    private static final int SIGNAL_BASE = 128;

    private static final Map<Integer, String> SIGNALS = Map.of(
            1, "SIGHUP", 2, "SIGINT", 3, "SIGQUIT", 4, "SIGILL", 6, "SIGABRT", 8, "SIGFPE", 9, "SIGKILL", 11, "SIGSEGV",
            13, "SIGPIPE", 15, "SIGTERM");

    private final List<String> command;

    /** Throws {@link BadInputException} if there is no such program. */
    public CommandWork(List<String> command) {
        this.command = List.copyOf(command);
        String program = command.get(0);
        if (ProcessTree.find(program).isEmpty()) {
            throw new BadInputException("cannot find an executable program " + Excerpt.of(program)
                    + (program.contains(" ") ? "; there is no shell, so use: -- sh -c 'COMMAND'" : ""));
        }
    }

    @Override
    public Attempt begin(WorkerJob job, Output output) throws IOException {
        ProcessBuilder builder = ProcessTree.builder(command);
        Map<String, String> environment = builder.environment();
        // They are empty for a job that is no task's, which any Gearman client may send.
        environment.put("GEARSLOTH_TASK_ID", job.taskId().orElse(""));
        environment.put(
                "GEARSLOTH_DELIVERY",
                job.delivery().isPresent() ? "" + job.delivery().getAsInt() : "");
        environment.put(
                "GEARSLOTH_DUE_AT",
                job.dueAt().map(due -> Dates.format(due.toEpochMilli())).orElse(""));
        Process process = builder.start();
        byte[] payload = job.payload().bytes();
        if (payload.length <= PIPE_BYTES) {
            feed(process, payload);
        } else {
            Thread feeder = new Thread(() -> feed(process, payload), "input");
            feeder.setDaemon(true);
            feeder.start();
        }
        return new RunningCommand(process, output);
    }

    /** The arguments are left out, since they may hold a secret. */
    @Override
    public String toString() {
        return command.get(0);
    }

    private static void feed(Process process, byte[] payload) {
        try (OutputStream in = process.getOutputStream()) {
            in.write(payload);
        } catch (IOException e) {
            // A command need not read its input, and its exit code tells how it did.
        }
    }

    /**
     * The pipes are polled and never read to their end, because a child that the command leaves in the background keeps
     * them open for as long as it lives.
     */
    private static final class RunningCommand implements Attempt {
        private final Process process;
        private final Output output;
        private final byte[] chunk = new byte[CHUNK_BYTES];
        private byte[] errorTail = {};
        private boolean errorIsCut;
        private long pauseMillis = 1;

        RunningCommand(Process process, Output output) {
            this.process = process;
            this.output = output;
        }

        @Override
        public Optional<Outcome> poll() throws IOException, InterruptedException {
            if (process.isAlive()) {
                if (readSome()) {
                    pauseMillis = 1;
                } else {
                    process.waitFor(pauseMillis, MILLISECONDS);
                    pauseMillis = Math.min(2 * pauseMillis, LONGEST_PAUSE_MILLIS);
                }
                return Optional.empty();
            }
            if (readSome()) {
                return Optional.empty();
            }
            return Optional.of(process.exitValue() == 0 ? new Succeeded() : new Failed(exit() + lastWords()));
        }

        @Override
        public String abort() throws InterruptedException {
            ProcessTree.end(process);
            return lastWords();
        }

        /** Returns whether there was anything to read. */
        private boolean readSome() throws IOException {
            int written = readAvailable(process.getInputStream());
            output.add(chunk, written);
            int complained = readAvailable(process.getErrorStream());
            if (complained > 0) {
                byte[] both = ByteBuffer.allocate(errorTail.length + complained)
                        .put(errorTail)
                        .put(chunk, 0, complained)
                        .array();
                errorIsCut |= both.length > ERROR_BYTES;
                errorTail = Arrays.copyOfRange(both, Math.max(0, both.length - ERROR_BYTES), both.length);
            }
            return written + complained > 0;
        }

        private int readAvailable(InputStream pipe) throws IOException {
            return pipe.readNBytes(chunk, 0, Math.min(pipe.available(), chunk.length));
        }

        private String exit() {
            int code = process.exitValue();
            int signal = code - SIGNAL_BASE;
            if (signal < 1 || signal > 64) {
                return "The command exited with code " + code;
            }
            return "The command was ended by signal " + signal
                    + (SIGNALS.containsKey(signal) ? " (" + SIGNALS.get(signal) + ")" : "") + ", or exited with code "
                    + code;
        }

        /** A script that prints its complaint to standard output is quoted from there. */
        private String lastWords() {
            // The mark for a byte that is not UTF-8 takes three, and would push the end of the text out of the warning.
            String words = new String(errorTail, UTF_8).replace('\uFFFD', '?').strip();
            if (words.isEmpty()) {
                words = output.beginning(ERROR_BYTES).strip();
                return words.isEmpty() ? "" : ". Its output began: " + words;
            }
            return (errorIsCut ? ": ..." : ": ") + words;
        }
    }
}
