package org.gearsloth.stores.postgresql;

import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.Collectors;
import org.gearsloth.store.Adapter;
import org.gearsloth.task.internal.json.JsonBuilder;
import org.gearsloth.testkit.PgBouncer;
import org.gearsloth.testkit.Postgresql;
import org.gearsloth.testkit.Servers;
import org.gearsloth.testkit.StoreContract;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Tag;

/** Runs the hardest way: through PgBouncer, as an account that owns only a schema, and with unhelpful defaults. */
@Tag(Servers.TAG)
class PostgresqlContractTest extends StoreContract {
    private static final String DATABASE = "unhelpful";
    private static final AtomicInteger SCHEMAS = new AtomicInteger();
    private static PgBouncer pooler;

    private final String schema = "Sloth's ä? " + SCHEMAS.incrementAndGet();

    @BeforeAll
    static void start() {
        Postgresql.shared().sql("""
                CREATE DATABASE unhelpful ENCODING 'SQL_ASCII' TEMPLATE template0;
                REVOKE ALL ON DATABASE unhelpful FROM PUBLIC;
                CREATE ROLE tenant LOGIN;
                GRANT CONNECT ON DATABASE unhelpful TO tenant;
                ALTER ROLE tenant SET default_transaction_isolation = serializable;
                ALTER ROLE tenant SET bytea_output = escape;
                ALTER ROLE tenant SET standard_conforming_strings = off;
                ALTER ROLE tenant SET timezone = 'Pacific/Chatham';
                ALTER ROLE tenant SET array_nulls = off;
                ALTER ROLE tenant SET transform_null_equals = on""");
        pooler = new PgBouncer(Postgresql.shared(), "tenant", "secret");
    }

    @AfterAll
    static void stop() {
        pooler.close();
    }

    @Override
    protected Adapter adapter() {
        return new PostgresqlAdapter();
    }

    @Override
    protected boolean promisesQueues() {
        return true;
    }

    @Override
    protected String newDatabase(Path dir) {
        Postgresql.shared().sql(DATABASE, "CREATE SCHEMA \"" + schema + "\" AUTHORIZATION tenant");
        return new JsonBuilder()
                .put("url", "postgres://tenant:secret@127.0.0.1:" + pooler.port() + "/" + DATABASE)
                .put("schema", schema)
                .toString();
    }

    @Override
    protected boolean addToInbox(String dbopt, List<String> tasks) {
        String start = "INSERT INTO \"" + schema + "\".gearsloth_inbox (task) VALUES ('";
        Postgresql.shared().sql(DATABASE, tasks.stream().collect(Collectors.joining("'), ('", start, "')")));
        return true;
    }
}
