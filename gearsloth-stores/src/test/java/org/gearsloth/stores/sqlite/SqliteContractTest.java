package org.gearsloth.stores.sqlite;

import java.nio.file.Path;
import java.sql.DriverManager;
import java.sql.SQLException;
import java.util.List;
import org.gearsloth.config.Options;
import org.gearsloth.store.Adapter;
import org.gearsloth.stores.SqlInbox;
import org.gearsloth.task.internal.json.JsonBuilder;
import org.gearsloth.testkit.StoreContract;

class SqliteContractTest extends StoreContract {
    @Override
    protected Adapter adapter() {
        return new SqliteAdapter();
    }

    @Override
    protected boolean promisesQueues() {
        return true;
    }

    @Override
    protected String newDatabase(Path dir) {
        return new JsonBuilder()
                .put("db_name", dir.resolve("tasks.sqlite").toString())
                .toString();
    }

    @Override
    protected boolean addToInbox(String dbopt, List<String> tasks) throws SQLException {
        String file = Options.parse("dbopt", dbopt).text("db_name", "");
        SqlInbox.add(DriverManager.getConnection("jdbc:sqlite:" + file), tasks);
        return true;
    }
}
