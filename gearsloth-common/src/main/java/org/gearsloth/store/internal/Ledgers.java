package org.gearsloth.store.internal;

import java.time.Clock;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.gearsloth.config.ConfigException;
import org.gearsloth.config.Options;
import org.gearsloth.config.internal.Plugins;
import org.gearsloth.store.Adapter;
import org.gearsloth.store.Store;
import org.gearsloth.store.internal.mysql.MysqlAdapter;

/** Opens the ledger that {@code db} and {@code dbopt} describe. Nothing connects yet. */
public final class Ledgers {
    private static final String COMPOSITE = "composite";

    private Ledgers() {}

    /** Without {@code create}, a database that has not been set up is an error. */
    public static Ledger open(String db, Options options, Clock clock, boolean create) {
        if (!db.equals(COMPOSITE)) {
            return shard(db, db, options, clock, create);
        }
        Map<String, Shard> shards = new LinkedHashMap<>();
        for (Options member : options.list()) {
            if (!member.has("db") || !member.has("db_id")) {
                throw new ConfigException(
                        member.path() + ": a composite store takes a list of {\"db\", \"db_id\", \"dbopt\"}");
            }
            member.warnUnknown("db", "db_id", "dbopt");
            String id = member.text("db_id", "");
            String kind = member.text("db", "");
            if (shards.containsKey(id) || kind.equals(COMPOSITE)) {
                throw new ConfigException(member.path()
                        + (shards.containsKey(id)
                                ? ": two members have the db_id " + id
                                : ": a composite cannot be a member of another"));
            }
            shards.put(id, shard(id, kind, member.child("dbopt"), clock, create));
        }
        if (shards.isEmpty()) {
            throw new ConfigException(options.path() + ": a composite store needs at least one member");
        }
        return new Composite(List.copyOf(shards.values()));
    }

    private static Shard shard(String name, String db, Options options, Clock clock, boolean create) {
        Tuning tuning = Tuning.of(options, Tuning.DEFAULT);
        Options own = Tuning.strip(options);
        if (!db.equals(MysqlAdapter.NAME) || !(own.has("master") || own.has("slave"))) {
            return new Shard(name, store(db, own, create), tuning, clock);
        }
        if (!own.has("master") || !own.has("slave")) {
            throw new ConfigException(options.path() + ": \"master\" and \"slave\" go together");
        }
        own.warnUnknown("master", "slave");
        Store master = store(db, Tuning.strip(own.child("master")), create);
        Store replica = MysqlAdapter.openReplica(Tuning.strip(own.child("slave")));
        return new Shard(name, master, replica, Tuning.of(own.child("master"), tuning), clock);
    }

    private static Store store(String db, Options options, boolean create) {
        try {
            return new Plugins<>(Adapter.class, "database adapter", Adapter::name)
                    .named(db, COMPOSITE)
                    .open(options, create);
        } catch (LinkageError e) {
            throw new ConfigException("Cannot load the database adapter \"" + db + "\": " + e, e);
        }
    }
}
