package org.gearsloth.gearman;

import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;

/** Waits for the answer to one request. The server answers a connection's requests in order. */
interface Reply {
    void received(Packet answer);

    void failed(GearmanException cause);

    /** Takes a line of admin text that arrived ahead of the answer. */
    default void line(String text) {}

    /** A reply that settles {@code future}. */
    static Reply into(CompletableFuture<Packet> future, Consumer<String> lines) {
        return new Reply() {
            @Override
            public void received(Packet answer) {
                future.complete(answer);
            }

            @Override
            public void failed(GearmanException cause) {
                future.completeExceptionally(cause);
            }

            @Override
            public void line(String text) {
                try {
                    lines.accept(text);
                } catch (RuntimeException e) {
                    future.completeExceptionally(e);
                }
            }
        };
    }
}
