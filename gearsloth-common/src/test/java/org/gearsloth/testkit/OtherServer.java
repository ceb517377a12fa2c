package org.gearsloth.testkit;

import com.google.gson.JsonObject;
import com.google.gson.JsonParser;
import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.List;
import java.util.Properties;
import java.util.UUID;

/** Makes databases on a server that the tests did not start, and drops them when the JVM exits. */
final class OtherServer {
    private OtherServer() {}

    static String freshDbopt(String serverDbopt) {
        JsonObject dbopt = JsonParser.parseString(serverDbopt).getAsJsonObject();
        if (!dbopt.has("host") || !dbopt.has("port") || dbopt.has("url")) {
            throw new AssertionError("GEARSLOTH_TEST_MYSQL takes a dbopt with \"host\" and \"port\", and no \"url\"");
        }
        String name = "gearsloth_test_" + UUID.randomUUID().toString().replace("-", "");
        execute(dbopt, "CREATE DATABASE " + name);
        Runtime.getRuntime().addShutdownHook(new Thread(() -> execute(dbopt, "DROP DATABASE " + name)));
        dbopt.addProperty("database", name);
        return dbopt.toString();
    }

    private static void execute(JsonObject dbopt, String sql) {
        Properties properties = new Properties();
        properties.setProperty("allowPublicKeyRetrieval", "true");
        for (String key : List.of("host", "port", "user", "password")) {
            if (dbopt.has(key)) {
                properties.setProperty(key, dbopt.get(key).getAsString());
            }
        }
        try (Connection connection = DriverManager.getConnection("jdbc:mysql:///", properties);
                Statement statement = connection.createStatement()) {
            statement.execute(sql);
        } catch (SQLException e) {
            throw new AssertionError(sql + " failed on the server of GEARSLOTH_TEST_MYSQL: " + e.getMessage(), e);
        }
    }
}
