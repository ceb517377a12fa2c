package org.gearsloth.stores.mysql;

import java.util.List;
import org.gearsloth.testkit.Galera;
import org.gearsloth.testkit.MariaDb;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;

class GaleraTest extends ClusterCase {
    private Galera cluster;

    @BeforeAll
    void start() {
        cluster = Galera.start();
    }

    @AfterAll
    void stop() {
        cluster.close();
    }

    @Override
    List<MariaDb> nodes() {
        return cluster.nodes();
    }

    @Override
    void sql(int node, String statement) {
        nodes().get(node).sql(statement);
    }

    @Override
    void rejoin(int node) {
        nodes().get(node).restart();
        cluster.awaitWhole();
    }
}
