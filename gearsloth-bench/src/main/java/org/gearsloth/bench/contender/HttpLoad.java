package org.gearsloth.bench.contender;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.StandardSocketOptions;
import java.nio.ByteBuffer;
import java.nio.channels.ClosedSelectorException;
import java.nio.channels.SelectionKey;
import java.nio.channels.Selector;
import java.nio.channels.SocketChannel;
import java.util.List;
import java.util.Queue;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.locks.LockSupport;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * Posts tasks on connections that stay open, with one request on each at a time. The JDK's client would take more of
 * the machine than the daemon that is being measured.
 */
final class HttpLoad implements AutoCloseable {
    private static final Pattern HEAD =
            Pattern.compile("(?is)HTTP/1.1 (\\d+).*?\r\ncontent-length: (\\d+)(\r\n.*?)??\r\n\r\n");

    private final class Line {
        final SocketChannel channel;
        final ByteBuffer input = ByteBuffer.allocate(64 << 10);
        volatile CompletableFuture<Void> answer = new CompletableFuture<>();

        Line(int port) throws IOException {
            channel = SocketChannel.open(new InetSocketAddress(InetAddress.getLoopbackAddress(), port));
            channel.setOption(StandardSocketOptions.TCP_NODELAY, true).configureBlocking(false);
            channel.register(selector, SelectionKey.OP_READ, this);
        }

        void read() throws IOException {
            if (channel.read(input) < 0) {
                throw new IOException("the daemon closed a connection");
            }
            String text = new String(input.array(), 0, input.position(), ISO_8859_1);
            Matcher head = HEAD.matcher(text);
            if (head.lookingAt() && text.length() == head.end() + Integer.parseInt(head.group(2))) {
                if (!head.group(1).equals("200")) {
                    throw new IOException("the daemon answered " + text);
                }
                CompletableFuture<Void> answered = answer;
                input.clear();
                idle.add(this);
                answered.complete(null);
            }
        }
    }

    private final Selector selector = Selector.open();
    private final Queue<Line> idle = new ConcurrentLinkedQueue<>();

    HttpLoad(int port, int connections) throws IOException {
        for (int i = 0; i < connections; i++) {
            idle.add(new Line(port));
        }
        new Thread(this::readAnswers, "http-load").start();
    }

    CompletableFuture<?> post(String json) {
        Line line = idle.remove();
        CompletableFuture<Void> answer = new CompletableFuture<>();
        line.answer = answer;
        ByteBuffer request = ByteBuffer.wrap(
                ("POST /v1/tasks HTTP/1.1\r\nHost: localhost\r\nContent-Length: " + json.length() + "\r\n\r\n" + json)
                        .getBytes(ISO_8859_1));
        try {
            while (request.hasRemaining()) {
                if (line.channel.write(request) == 0) {
                    LockSupport.parkNanos(50_000);
                }
            }
        } catch (IOException e) {
            answer.completeExceptionally(e);
        }
        return answer;
    }

    @Override
    public void close() throws IOException {
        for (SelectionKey key : List.copyOf(selector.keys())) {
            key.channel().close();
        }
        selector.close();
    }

    private void readAnswers() {
        try {
            while (true) {
                selector.select(key -> {
                    Line line = (Line) key.attachment();
                    try {
                        line.read();
                    } catch (IOException e) {
                        key.cancel();
                        line.answer.completeExceptionally(e);
                    }
                });
            }
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        } catch (ClosedSelectorException e) {
            // The measurement is over.
        }
    }
}
