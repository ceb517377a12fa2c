package org.gearsloth.bench.contender;

import static java.nio.charset.StandardCharsets.US_ASCII;

import java.util.Map;
import org.gearsloth.bench.trial.Scope;
import org.gearsloth.testkit.Await;
import org.gearsloth.testkit.Child;
import org.gearsloth.testkit.Ports;

/** A Redis that flushes its log before it answers, and evicts nothing, as BullMQ requires. */
final class Redis {
    private Redis() {}

    /** Returns the port. */
    static int start(Scope scope) {
        int port = Ports.free();
        String settings = """
                bind 127.0.0.1
                port %s
                appendonly yes
                appendfsync always
                save ""
                maxmemory-policy noeviction
                """.formatted(port);
        Child server = scope.own(Child.start(scope.folder(), Map.of(), "redis-server", "-"));
        server.write(settings.getBytes(US_ASCII));
        server.closeInput();
        Await.until("Redis", () -> server.out().contains("Ready to accept") || !server.isAlive());
        if (!server.isAlive()) {
            throw new IllegalStateException("cannot start " + server);
        }
        return port;
    }
}
