package org.gearsloth.bench.contender;

import static java.nio.charset.StandardCharsets.US_ASCII;

import java.io.BufferedInputStream;
import java.io.EOFException;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.net.InetAddress;
import java.net.Socket;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Queue;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.ExecutorService;
import org.gearsloth.bench.trial.Arrivals;
import org.gearsloth.bench.trial.Contender;
import org.gearsloth.bench.trial.Scope;
import org.gearsloth.testkit.Await;
import org.gearsloth.testkit.Child;
import org.gearsloth.testkit.Ports;

/** beanstalkd with its log on, flushed at every write. It has one thread, so a few connections keep it busy. */
public final class Beanstalk implements Contender {
    private static final int CONNECTIONS = 16;

    private final int port = Ports.free();
    private final Queue<Line> idle = new ConcurrentLinkedQueue<>();
    private final ExecutorService producers;

    public Beanstalk(Scope scope, Arrivals arrivals) throws IOException {
        scope.own(Child.start(scope.folder(), Map.of(), "beanstalkd", "-l127.0.0.1", "-p" + port, "-b.", "-f0"));
        Await.until("beanstalkd", this::isListening);
        producers = scope.threads(CONNECTIONS);
        ExecutorService consumers = scope.threads(CONNECTIONS);
        for (int i = 0; i < CONNECTIONS; i++) {
            idle.add(scope.own(new Line(port)));
            Line line = scope.own(new Line(port));
            consumers.submit(() -> consume(line, arrivals));
        }
    }

    @Override
    public CompletableFuture<?> submit(String payload, long due) {
        return put(payload, Math.max(0, Math.round((due - System.currentTimeMillis()) / 1000.0)));
    }

    @Override
    public Duration shortestDelay() {
        return Duration.ofSeconds(1);
    }

    @Override
    public void settle() {
        Await.until("an empty beanstalkd", () -> {
            try (Line line = new Line(port)) {
                return new String(line.body(line.ask("stats", "OK")), US_ASCII).contains("current-jobs-reserved: 0\n");
            } catch (IOException e) {
                throw new UncheckedIOException(e);
            }
        });
    }

    private CompletableFuture<?> put(String payload, long seconds) {
        String command = "put 0 " + seconds + " 60 " + payload.length() + "\r\n" + payload;
        return CompletableFuture.runAsync(
                () -> {
                    Line line = idle.remove();
                    try {
                        line.ask(command, "INSERTED");
                    } catch (IOException e) {
                        throw new UncheckedIOException(e);
                    } finally {
                        idle.add(line);
                    }
                },
                producers);
    }

    /** Works until its connection is closed. */
    private static Void consume(Line line, Arrivals arrivals) throws IOException {
        while (true) {
            List<String> job = line.ask("reserve", "RESERVED");
            arrivals.note(line.body(job));
            line.ask("delete " + job.get(1), "DELETED");
        }
    }

    private boolean isListening() {
        try {
            new Line(port).close();
            return true;
        } catch (IOException notYet) {
            return false;
        }
    }

    /** A connection that speaks beanstalkd's text protocol. */
    private static final class Line implements AutoCloseable {
        private final Socket socket;
        private final InputStream input;

        Line(int port) throws IOException {
            socket = new Socket(InetAddress.getLoopbackAddress(), port);
            socket.setTcpNoDelay(true);
            input = new BufferedInputStream(socket.getInputStream());
        }

        /** Returns the words of the reply. */
        List<String> ask(String command, String expected) throws IOException {
            socket.getOutputStream().write((command + "\r\n").getBytes(US_ASCII));
            String reply = readLine();
            if (!reply.startsWith(expected)) {
                throw new IOException("beanstalkd answered " + reply + " to " + command);
            }
            return List.of(reply.split(" "));
        }

        /** Reads the bytes that a reply's last word announces. */
        byte[] body(List<String> reply) throws IOException {
            byte[] body = input.readNBytes(Integer.parseInt(reply.get(reply.size() - 1)));
            readLine();
            return body;
        }

        @Override
        public void close() throws IOException {
            socket.close();
        }

        private String readLine() throws IOException {
            StringBuilder line = new StringBuilder();
            for (int next = input.read(); next != '\n'; next = input.read()) {
                if (next < 0) {
                    throw new EOFException("beanstalkd closed the connection");
                }
                line.append((char) next);
            }
            return line.toString().strip();
        }
    }
}
