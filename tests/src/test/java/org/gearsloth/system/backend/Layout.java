package org.gearsloth.system.backend;

import java.nio.file.Path;
import java.util.Locale;
import java.util.stream.Stream;

/** The databases, alone or as a cluster, that the mixed run and the fault run can use. */
public enum Layout {
    SQLITE,
    MYSQL,
    POSTGRESQL,
    GALERA,
    GROUP_REPLICATION,
    POSTGRESQL_PAIR;

    /** Reads a list such as {@code sqlite,postgresql-pair}. */
    public static Stream<Layout> parseAll(String names) {
        return Stream.of(names.split(","))
                .map(name -> valueOf(name.toUpperCase(Locale.ROOT).replace('-', '_')));
    }

    /** Starts servers that nothing else uses, so that their counters are the run's own. */
    public Backend start(Path dir) {
        return switch (this) {
            case SQLITE -> new SqliteBackend(dir.resolve("tasks.sqlite"));
            case MYSQL -> MysqlBackend.single();
            case GALERA -> MysqlBackend.galera();
            case GROUP_REPLICATION -> MysqlBackend.groupReplication();
            case POSTGRESQL -> PostgresqlBackend.single();
            case POSTGRESQL_PAIR -> PostgresqlBackend.pair();
        };
    }

    /** The name that {@code DB=} takes. */
    @Override
    public String toString() {
        return name().toLowerCase(Locale.ROOT).replace('_', '-');
    }
}
