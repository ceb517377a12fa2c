package org.gearsloth.system.chaos;

import static java.nio.charset.StandardCharsets.US_ASCII;
import static org.gearsloth.system.chaos.Fault.Kind.BLACK_HOLE;
import static org.gearsloth.system.chaos.Fault.Kind.CUT;
import static org.gearsloth.system.chaos.Fault.Kind.LOSE_COMMIT;
import static org.gearsloth.system.chaos.Fault.Kind.LOSE_COMMIT_REPLY;
import static org.gearsloth.system.chaos.Fault.Kind.PARTITION;
import static org.gearsloth.system.chaos.Fault.Kind.SILENCE;

import org.gearsloth.gearman.ServerAddress;
import org.gearsloth.testkit.Proxy;

/** The network between one program and one server. */
final class Route extends Target {
    private static final byte[] COMMIT = "COMMIT".getBytes(US_ASCII);

    private final Proxy proxy;

    private Route(String name, String family, int port, Fault.Kind... kinds) {
        super(name, family, kinds);
        proxy = Proxy.to(port);
    }

    /**
     * A job server keeps the job that a worker or an ejector took into a black hole. That rightly costs a whole timeout or
     * more, which is longer than a run, so their silences end with a close.
     */
    static Route toJobServer(String from, String to, int port) {
        String name = from + ">" + to;
        String family = from.equals("worker") || from.equals("client") ? "application routes" : "daemon routes";
        return from.equals("worker") || from.startsWith("ejector")
                ? new Route(name, family, port, CUT, PARTITION, SILENCE)
                : new Route(name, family, port, CUT, PARTITION, SILENCE, BLACK_HOLE);
    }

    static Route toDatabase(String from, String to, int port) {
        Fault.Kind[] kinds = {CUT, PARTITION, SILENCE, BLACK_HOLE, LOSE_COMMIT, LOSE_COMMIT_REPLY};
        return new Route(from + ">" + to, "database routes", port, kinds);
    }

    ServerAddress address() {
        return proxy.address();
    }

    @Override
    void suffer(Fault fault) throws InterruptedException {
        switch (fault.kind()) {
            case CUT -> proxy.cut();
            case BLACK_HOLE -> proxy.silence();
            case LOSE_COMMIT -> proxy.cutBefore(COMMIT);
            case LOSE_COMMIT_REPLY -> proxy.cutAfter(COMMIT);
            case PARTITION -> {
                proxy.refuse(true);
                proxy.cut();
                fault.last();
                proxy.refuse(false);
            }
            case SILENCE -> {
                proxy.silence();
                fault.last();
                proxy.cut();
            }
            default -> throw new IllegalArgumentException(fault.toString());
        }
    }

    @Override
    public void close() {
        proxy.close();
    }
}
