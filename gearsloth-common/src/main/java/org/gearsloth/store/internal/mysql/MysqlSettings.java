package org.gearsloth.store.internal.mysql;

import java.util.Properties;
import org.gearsloth.config.Options;

/**
 * A store's options, as Connector/J takes them.
 *
 * @param description names the server in messages, without any secret
 */
record MysqlSettings(String url, Properties properties, int connectionLimit, String description) {
    static final int CALL_TIMEOUT_MILLIS = 8000;

    static MysqlSettings of(Options options) {
        String host = options.text("host", "localhost");
        long port = options.integer("port", 3306, 1, 65535);
        String database = options.text("database", "gearsloth");
        Properties properties = new Properties();
        options.text("user").ifPresent(user -> properties.setProperty("user", user));
        options.text("password").ifPresent(password -> properties.setProperty("password", password));
        properties.setProperty(
                "connectTimeout", Long.toString(options.integer("connectTimeout", 5000, 1, Integer.MAX_VALUE)));
        properties.setProperty("socketTimeout", Integer.toString(CALL_TIMEOUT_MILLIS));
        properties.setProperty("characterEncoding", "UTF-8");
        properties.setProperty("useLocalSessionState", "true");
        properties.setProperty("sslMode", "DISABLED");
        return new MysqlSettings(
                "jdbc:mysql://" + host + ":" + port + "/" + database,
                properties,
                (int) options.integer("connectionLimit", 10, 1, 1000),
                "MySQL database " + database + " at " + host + ":" + port);
    }

    @Override
    public String toString() {
        return description;
    }
}
