package org.gearsloth.stores.server;

import java.sql.Connection;
import java.sql.SQLException;

/** Where a server's connections come from. Each is of the driver's own type. */
public interface Connector {
    Connection open(Address node) throws SQLException;
}
