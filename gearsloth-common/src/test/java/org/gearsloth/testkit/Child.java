package org.gearsloth.testkit;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.TimeUnit;

/**
 * A process started by a test. It is killed on {@link #close()}, or else when the JVM exits. Of each output stream,
 * up to 32 MiB is kept; beyond that the oldest part is dropped.
 */
public final class Child implements AutoCloseable {
    private final String name;
    private final Process process;
    private final Capture out;
    private final Capture err;

    private Child(String name, Process process) {
        this.name = name;
        this.process = process;
        this.out = new Capture(process.getInputStream());
        this.err = new Capture(process.getErrorStream());
    }

    /** Starts a command in {@code dir}, with {@code env} added to this JVM's environment. Its input stays open. */
    public static Child start(Path dir, Map<String, String> env, String... command) {
        List<String> words = new ArrayList<>(List.of(command));
        words.set(0, Programs.find(command[0]));
        ProcessBuilder builder = new ProcessBuilder(words).directory(dir.toFile());
        builder.environment().putAll(env);
        try {
            Process process = builder.start();
            Child child = new Child(command[0], process);
            Leftovers.watch(child, process);
            return child;
        } catch (IOException e) {
            throw new AssertionError("cannot start " + command[0] + ": " + e.getMessage(), e);
        }
    }

    /** Runs a command to its end with no input. {@link #awaitExit()} then gives the exit code at once. */
    public static Child run(Path dir, Map<String, String> env, String... command) {
        return run(dir, env, new byte[0], command);
    }

    /** Runs a command to its end with the given standard input. */
    public static Child run(Path dir, Map<String, String> env, byte[] input, String... command) {
        try (Child child = start(dir, env, command)) {
            // On its own thread, so that a program that never reads still meets the time limit.
            Thread feeder = new Thread(() -> child.feed(input), "testkit-input");
            feeder.setDaemon(true);
            feeder.start();
            child.awaitExit();
            return child;
        }
    }

    /** Returns the standard output so far, as UTF-8. */
    public String out() {
        return new String(out.bytes(), UTF_8);
    }

    /** Returns the standard output so far, byte for byte. */
    public byte[] outBytes() {
        return out.bytes();
    }

    /** Returns the standard error so far, as UTF-8. */
    public String err() {
        return new String(err.bytes(), UTF_8);
    }

    /** Returns the process id. */
    public long pid() {
        return process.pid();
    }

    /** Tells whether the process has yet to end. */
    public boolean isAlive() {
        return process.isAlive();
    }

    /** Writes to the standard input, and flushes it. */
    public void write(byte[] input) {
        try {
            process.getOutputStream().write(input);
            process.getOutputStream().flush();
        } catch (IOException e) {
            throw new AssertionError("cannot write to " + this, e);
        }
    }

    /** Ends the standard input. */
    public void closeInput() {
        feed(new byte[0]);
    }

    /** Sends SIGKILL to the process and its descendants, and waits for its end. Harmless if it has ended. */
    public void kill() {
        if (process.isAlive()) {
            List<ProcessHandle> descendants = process.descendants().toList();
            // Through the handle: Process.destroy would also close the pipes and lose the last output.
            process.toHandle().destroyForcibly();
            descendants.forEach(ProcessHandle::destroyForcibly);
        }
        awaitExit();
    }

    /** Sends SIGTERM, waits for the end, and returns the exit code. */
    public int terminate() {
        process.toHandle().destroy();
        return awaitExit();
    }

    /** Sends SIGSTOP: the process keeps its connections and answers nothing. */
    public void freeze() {
        signal("STOP");
    }

    /** Sends SIGCONT. */
    public void thaw() {
        signal("CONT");
    }

    /** Sends a signal, named as for {@code kill -s}, such as {@code INT}. */
    public void signal(String signal) {
        if (!isAlive()) {
            throw new AssertionError("cannot send " + signal + " to " + this);
        }
        Child sender = run(Path.of("."), Map.of(), "sh", "-c", "kill -s \"$0\" \"$1\"", signal, Long.toString(pid()));
        if (sender.awaitExit() != 0) {
            throw new AssertionError("cannot send " + signal + " to " + name + ": " + sender.err());
        }
    }

    /** Waits up to 60 s for the end of the process and of its output, and returns the exit code. */
    public int awaitExit() {
        return awaitExit(Await.LIMIT);
    }

    /** Waits for the end of the process and of its output, and returns the exit code. */
    public int awaitExit(Duration limit) {
        try {
            if (!process.waitFor(limit.toMillis(), TimeUnit.MILLISECONDS)) {
                throw new AssertionError("waited " + limit.toMillis() + " ms for the end of " + this);
            }
            out.awaitEnd();
            err.awaitEnd();
            return process.exitValue();
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
            throw new AssertionError("interrupted while waiting for " + this, e);
        }
    }

    @Override
    public void close() {
        kill();
    }

    /** Names the process and its state, with the end of its output: the evidence for a failure's message. */
    @Override
    public String toString() {
        String state = isAlive() ? "running" : "exit code " + process.exitValue();
        return name + " (pid " + pid() + ", " + state + ")\n" + tail(out()) + tail(err());
    }

    /** Fails with the output if a server that is being waited for has ended. */
    void requireAlive() {
        if (!isAlive()) {
            awaitExit();
            throw new AssertionError("ended early: " + this);
        }
    }

    private void feed(byte[] input) {
        try (OutputStream stdin = process.getOutputStream()) {
            stdin.write(input);
        } catch (IOException ended) {
            // A program may end without reading its input; its exit code tells the rest.
        }
    }

    private static String tail(String text) {
        return text.substring(Math.max(0, text.length() - 2000));
    }
}
