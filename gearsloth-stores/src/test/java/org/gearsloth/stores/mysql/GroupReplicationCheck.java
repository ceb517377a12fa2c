package org.gearsloth.stores.mysql;

import java.util.List;
import org.gearsloth.testkit.GroupReplication;
import org.gearsloth.testkit.OracleMysql;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;

/** What {@code make test-servers} runs. Its name keeps it out of the ordinary tests, since it takes minutes. */
class GroupReplicationCheck extends ClusterCase {
    private GroupReplication group;

    @BeforeAll
    void start() {
        group = GroupReplication.start();
    }

    @AfterAll
    void stop() {
        group.close();
    }

    @Override
    List<OracleMysql> nodes() {
        return group.nodes();
    }

    @Override
    void sql(int node, String statement) {
        nodes().get(node).execute(statement);
    }

    @Override
    void rejoin(int node) {
        nodes().get(node).restart();
        GroupReplication.join(nodes().get(node));
    }
}
