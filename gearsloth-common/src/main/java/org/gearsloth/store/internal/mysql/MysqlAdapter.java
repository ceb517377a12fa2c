package org.gearsloth.store.internal.mysql;

import java.util.ServiceLoader;
import org.gearsloth.config.Options;
import org.gearsloth.store.Adapter;
import org.gearsloth.store.Store;

/** Keeps tasks on a server that any number of hosts share. */
public final class MysqlAdapter implements Adapter {
    public static final String NAME = "mysql";

    /** For {@link ServiceLoader}. */
    public MysqlAdapter() {}

    @Override
    public String name() {
        return NAME;
    }

    @Override
    public Store open(Options options, boolean create) {
        MysqlSettings settings = MysqlSettings.of(options);
        return new MysqlStore(settings, sql -> MysqlSchema.prepare(sql, create, settings.description()));
    }

    /** Opens a slave, which is only read: its tables arrive by replication. */
    public static Store openReplica(Options options) {
        return new MysqlStore(MysqlSettings.of(options), sql -> {});
    }
}
