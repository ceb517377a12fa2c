package org.gearsloth.stores.mysql;

import java.util.Collection;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import org.gearsloth.stores.sql.Batch;
import org.gearsloth.stores.sql.Clause;
import org.gearsloth.stores.sql.Dialect;
import org.gearsloth.stores.sql.Sql;

/**
 * Makes one transaction's locks hold across a cluster. Galera and Group Replication keep a lock to its own node, and
 * compare only what transactions have written. So each row that a decision rests on is written before the commit, and of
 * two transactions that locked it at once on different nodes, one fails and is run again.
 */
final class LockWrites {
    private final Map<Sql.GuardTable, Set<String>> keys = new LinkedHashMap<>();

    void add(Sql.GuardTable table, Collection<String> locked) {
        keys.computeIfAbsent(table, same -> new TreeSet<>()).addAll(locked);
    }

    /** An update that changes nothing is not replicated, so a number is changed and then changed back. */
    void write(Sql sql, Dialect dialect) {
        keys.forEach((table, locked) -> {
            String start = "UPDATE %1$s SET %2$s = -1 - %2$s WHERE %3$s"
                    .formatted(dialect.byId(table.name()), table.numberColumn(), table.keyColumn());
            Batch.chunks(List.copyOf(locked), dialect, chunk -> {
                Clause flip = Clause.among(start, chunk, dialect);
                if (flip.update(sql) > 0) {
                    flip.update(sql);
                }
            });
        });
    }
}
