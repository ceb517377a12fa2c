package org.gearsloth.stores.mysql;

import org.gearsloth.stores.sql.ExtraTables;

/** Records lie in the order of their primary key, so they are added and pruned a page at a time. */
final class MysqlExtraTables implements ExtraTables {

    @Override
    public String name(String table) {
        return "gearsloth_" + table;
    }

    @Override
    public String historyById() {
        return "gearsloth_history FORCE INDEX (by_id)";
    }

    @Override
    public String deleteHistoryById() {
        return "DELETE gearsloth_history FROM " + historyById();
    }

    @Override
    public String onDuplicate(String keyColumns) {
        return " ON DUPLICATE KEY UPDATE ";
    }

    @Override
    public String incoming(String column) {
        return "VALUES(" + column + ")";
    }
}
