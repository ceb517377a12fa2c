package org.gearsloth.gearman;

import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import org.gearsloth.gearman.internal.DeferredWakeups;
import org.jspecify.annotations.Nullable;

/** The packets that a connection has yet to write, and the requests that it has yet to see answered. */
final class Outbox {
    /** What a queued packet costs beside its body, roughly. */
    private static final int OVERHEAD_BYTES = 128;

    private final Deque<Reply> replies = new ArrayDeque<>();
    private final Runnable wakeWriter = this::signal;
    private List<Packet> queued = new ArrayList<>();
    private long queuedBytes;
    private long writingBytes;
    private boolean closed;

    /** Returns false if the connection has ended. */
    boolean add(Packet packet, @Nullable Reply reply) {
        synchronized (this) {
            if (closed) {
                return false;
            }
            queued.add(packet);
            queuedBytes += packet.bodyLength() + OVERHEAD_BYTES;
            if (reply != null) {
                replies.add(reply);
            }
        }
        DeferredWakeups.wake(wakeWriter);
        return true;
    }

    /** Adds two packets with nothing between them. */
    synchronized boolean add(Packet first, Packet second, Reply reply) {
        return add(first, null) && add(second, reply);
    }

    /** Waits for packets, and takes them all. An empty list means that the connection has ended. */
    synchronized List<Packet> take() throws InterruptedException {
        writingBytes = 0;
        notifyAll();
        while (queued.isEmpty() && !closed) {
            wait();
        }
        List<Packet> batch = queued;
        queued = new ArrayList<>();
        writingBytes = queuedBytes;
        queuedBytes = 0;
        return batch;
    }

    synchronized boolean isFull(long capacity) {
        return !closed && queuedBytes + writingBytes >= capacity;
    }

    /** Returns false if the deadline or an interrupt came first. */
    synchronized boolean awaitRoom(long capacity, Deadline deadline) {
        deadline.await(this, () -> !isFull(capacity));
        return !isFull(capacity);
    }

    synchronized @Nullable Reply peekReply() {
        return replies.peek();
    }

    synchronized @Nullable Reply nextReply() {
        return replies.poll();
    }

    /** Drops what is unwritten, and returns the requests that will never be answered. */
    synchronized List<Reply> close() {
        closed = true;
        queued.clear();
        notifyAll();
        List<Reply> unanswered = List.copyOf(replies);
        replies.clear();
        return unanswered;
    }

    private synchronized void signal() {
        notifyAll();
    }
}
