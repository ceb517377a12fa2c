package org.gearsloth.system.chaos;

import java.util.Optional;
import java.util.stream.Stream;
import org.gearsloth.system.backend.Backend;
import org.gearsloth.system.backend.PostgresqlBackend;
import org.gearsloth.testkit.ControlledServer;
import org.gearsloth.testkit.Postgresql;
import org.gearsloth.testkit.PostgresqlPair;

/** The database's server, or the nodes of its cluster. They suffer in turn, so a cluster never lacks more than one. */
final class DatabaseServers extends Target {
    private final Backend backend;
    private int turn;

    DatabaseServers(Backend backend) {
        super(Cluster.DATABASE, Cluster.DATABASE, kinds(backend));
        this.backend = backend;
    }

    @Override
    void suffer(Fault fault) throws Exception {
        if (fault.kind() == Fault.Kind.PROMOTE) {
            failOver(pair(backend).orElseThrow(), fault);
        } else {
            ControlledServer node = backend.nodes().get(turn % backend.nodes().size());
            fault.interrupt(node, () -> backend.restart(node));
        }
        turn++;
        backend.awaitWhole();
    }

    /** A cluster gets more turns, since losing a node is what it is for. */
    @Override
    int turns() {
        return backend.nodes().size() > 1 ? 2 : 1;
    }

    /** The old primary is dead or frozen by turns. A frozen one wakes up beside the new one before it is replaced. */
    private void failOver(PostgresqlPair pair, Fault fault) throws InterruptedException {
        Postgresql old = pair.primary();
        boolean frozen = turn % 2 == 0;
        if (frozen) {
            old.freeze();
        } else {
            old.kill();
        }
        pair.promote();
        fault.last();
        pair.rebuildStandby();
    }

    private static Fault.Kind[] kinds(Backend backend) {
        Stream<Fault.Kind> kinds = Stream.of(Fault.Kind.KILL, Fault.Kind.TERMINATE, Fault.Kind.FREEZE);
        return Stream.concat(kinds, pair(backend).map(any -> Fault.Kind.PROMOTE).stream())
                .toArray(Fault.Kind[]::new);
    }

    private static Optional<PostgresqlPair> pair(Backend backend) {
        return backend instanceof PostgresqlBackend postgresql ? postgresql.asPair() : Optional.empty();
    }
}
