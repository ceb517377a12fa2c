package org.gearsloth.stores.mysql;

import static org.assertj.core.api.Assertions.assertThat;

import java.sql.SQLException;
import org.gearsloth.store.StoreException.Kind;
import org.gearsloth.stores.StoreCase;
import org.gearsloth.stores.server.Server;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class MysqlErrorsTest extends StoreCase {
    private final MysqlServer server = new MysqlServer(MysqlSettings.of(options("{}")));

    @ParameterizedTest
    @CsvSource({
        "1213, 40001, Deadlock found when trying to get lock, LOST_RACE",
        "3101, 40000, Plugin instructed the server to rollback the current transaction, LOST_RACE",
        "1180, HY000, Got error 149 - 'Lock deadlock; Retry transaction' during COMMIT, LOST_RACE",
        "1180, HY000, Got error 28 during COMMIT, OTHER",
        "1047, 08S01, WSREP has not yet prepared node for application use, READ_ONLY",
        "3100, HY000, Error on observer while running replication hook 'before_commit', READ_ONLY"
    })
    void knowsEachFormOfAClustersRefusal(int code, String state, String message, Server.Fault fault) {
        assertThat(server.fault(new SQLException(message, state, code))).isEqualTo(fault);
    }

    @ParameterizedTest
    @CsvSource({"1235, 42000, BROKEN", "8200, HY000, BROKEN", "1226, 42000, UNAVAILABLE", "1205, HY000, UNAVAILABLE"})
    void waitsOnlyForAnErrorThatCanPass(int code, String state, Kind kind) {
        assertThat(server.explain(new SQLException("", state, code)).kind()).isEqualTo(kind);
    }
}
