package org.gearsloth.testkit;

import java.util.ArrayList;
import java.util.List;
import java.util.UUID;
import java.util.stream.Stream;

/** A real group of three servers of Oracle's MySQL, each of which is a primary. */
public final class GroupReplication implements AutoCloseable {
    private final List<OracleMysql> nodes = new ArrayList<>();

    private GroupReplication() {}

    /** Starts the nodes, and returns once all are online. The MySQL that Maven brings has no such plug-in. */
    public static GroupReplication start() {
        if (!OracleMysql.isInstalled()) {
            throw new AssertionError("Group Replication needs GEARSLOTH_TEST_MYSQL_HOME; see scripts/oracle-mysql");
        }
        GroupReplication group = new GroupReplication();
        List<String> addresses =
                Stream.generate(() -> Ports.HOST + ":" + Ports.free()).limit(3).toList();
        String name = UUID.randomUUID().toString();
        for (String address : addresses) {
            boolean first = group.nodes.isEmpty();
            OracleMysql node = OracleMysql.start(
                    "--server-id=" + (group.nodes.size() + 1),
                    "--performance-schema=1",
                    "--gtid-mode=ON",
                    "--enforce-gtid-consistency=ON",
                    "--report-host=" + Ports.HOST,
                    "--plugin-load-add=group_replication.so",
                    "--group-replication-group-name=" + name,
                    "--group-replication-local-address=" + address,
                    "--group-replication-group-seeds=" + String.join(",", addresses),
                    "--group-replication-ip-allowlist=" + Ports.HOST,
                    "--group-replication-single-primary-mode=OFF",
                    "--group-replication-enforce-update-everywhere-checks=ON",
                    "--group-replication-start-on-boot=OFF");
            group.nodes.add(node);
            node.execute("SET GLOBAL group_replication_bootstrap_group = " + first);
            join(node);
            node.execute("SET GLOBAL group_replication_bootstrap_group = OFF");
        }
        return group;
    }

    /** Returns the nodes. */
    public List<OracleMysql> nodes() {
        return List.copyOf(nodes);
    }

    /** Has a node that is not in the group join it, and waits until the node takes writes. */
    public static void join(OracleMysql node) {
        node.execute("START GROUP_REPLICATION USER = 'root'");
        Await.until(
                "the group's node on port " + node.port(),
                () -> node.execute("""
                SELECT member_state = 'ONLINE' AND NOT @@read_only FROM performance_schema.replication_group_members
                WHERE member_id = @@server_uuid""").equals("1"));
    }

    @Override
    public void close() {
        nodes.forEach(OracleMysql::close);
    }
}
