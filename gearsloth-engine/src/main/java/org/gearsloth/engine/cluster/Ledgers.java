package org.gearsloth.engine.cluster;

import java.time.Clock;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.gearsloth.config.ConfigException;
import org.gearsloth.config.Options;
import org.gearsloth.engine.config.Plugins;
import org.gearsloth.engine.ledger.Ledger;
import org.gearsloth.engine.ledger.StoreLedger;
import org.gearsloth.engine.model.Randomness;
import org.gearsloth.engine.policy.StoreSettings;
import org.gearsloth.store.Adapter;
import org.gearsloth.store.Store;
import org.gearsloth.store.StoreException;
import org.gearsloth.store.internal.Replicating;

/** Opens the ledger that {@code db} and {@code dbopt} describe. Nothing connects yet. */
public final class Ledgers {
    private static final String COMPOSITE = "composite";

    private final List<Store> opened = new ArrayList<>();

    private Ledgers() {}

    /** For a daemon. Of several databases, one that is broken is an error before any other has been set up. */
    public static Ledger openProbed(String db, Options options, Clock clock) {
        Ledgers ledgers = new Ledgers();
        Ledger ledger = ledgers.build(db, options, clock, true);
        if (ledgers.opened.size() > 1) {
            try {
                Probes.run(ledgers.opened);
            } catch (StoreException e) {
                ledger.close();
                throw e;
            }
        }
        return ledger;
    }

    /** Without {@code create}, a database that has not been set up is an error. */
    public static Ledger open(String db, Options options, Clock clock, boolean create) {
        return new Ledgers().build(db, options, clock, create);
    }

    private Ledger build(String db, Options options, Clock clock, boolean create) {
        if (!db.equals(COMPOSITE)) {
            return member(db, db, options, clock, create);
        }
        Map<String, StoreLedger> stores = new LinkedHashMap<>();
        for (Options member : options.list()) {
            if (!member.has("db") || !member.has("db_id")) {
                throw new ConfigException(
                        member.path() + ": a composite store takes a list of {\"db\", \"db_id\", \"dbopt\"}");
            }
            member.warnUnknown("db", "db_id", "dbopt");
            String id = member.text("db_id", "");
            String kind = member.text("db", "");
            if (stores.containsKey(id) || kind.equals(COMPOSITE)) {
                throw new ConfigException(member.path()
                        + (stores.containsKey(id)
                                ? ": two members have the db_id " + id
                                : ": a composite cannot be a member of another"));
            }
            stores.put(id, member(id, kind, member.child("dbopt"), clock, create));
        }
        if (stores.isEmpty()) {
            throw new ConfigException(options.path() + ": a composite store needs at least one member");
        }
        return new Composite(List.copyOf(stores.values()));
    }

    private StoreLedger member(String name, String db, Options options, Clock clock, boolean create) {
        try {
            Adapter adapter = new Plugins<>(Adapter.class, "database adapter", Adapter::name).named(db, COMPOSITE);
            return open(name, adapter, options, clock, create);
        } catch (LinkageError e) {
            throw new ConfigException("Cannot load the database adapter \"" + db + "\": " + e, e);
        }
    }

    private StoreLedger open(String name, Adapter adapter, Options options, Clock clock, boolean create) {
        StoreSettings tuning = StoreSettings.of(options, StoreSettings.DEFAULT);
        Options own = StoreSettings.strip(options);
        if (!(adapter instanceof Replicating replicating) || !(own.has("master") || own.has("slave"))) {
            return new StoreLedger(name, noted(adapter.open(own, create)), tuning, clock);
        }
        if (!own.has("master") || !own.has("slave")) {
            throw new ConfigException(options.path() + ": \"master\" and \"slave\" go together");
        }
        own.warnUnknown("master", "slave");
        Store master = noted(adapter.open(StoreSettings.strip(own.child("master")), create));
        Store replica = noted(replicating.openReplica(StoreSettings.strip(own.child("slave"))));
        return new StoreLedger(
                name,
                master,
                transactions -> new ReplicatedInsert(transactions, replica),
                StoreSettings.of(own.child("master"), tuning),
                clock,
                Randomness.SYSTEM);
    }

    private Store noted(Store store) {
        opened.add(store);
        return store;
    }
}
