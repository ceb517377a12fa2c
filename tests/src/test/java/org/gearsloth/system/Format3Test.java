package org.gearsloth.system;

import static org.assertj.core.api.Assertions.assertThat;

import com.google.gson.JsonObject;
import com.google.gson.JsonParser;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.SQLException;
import java.sql.Statement;
import org.gearsloth.task.internal.Functions;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** A daemon goes on with what release 1.2 has stored. The adapters' tests check the same dump row by row. */
class Format3Test {
    private static final Path DUMP =
            Site.ROOT.resolve("gearsloth-stores/src/test/resources/org/gearsloth/stores/format-3-sqlite.sql");

    @Test
    void workflowsKeysAndGroupsGoOn(@TempDir Path dir) throws IOException, SQLException {
        try (Site site = new Site(dir, Database.SQLITE)) {
            try (Connection connection = DriverManager.getConnection("jdbc:sqlite:" + site.sqliteFile());
                    Statement statement = connection.createStatement()) {
                statement.executeUpdate(Files.readString(DUMP));
            }
            site.start("gearslothd");
            site.worker("resting", job -> job.complete("rested"));
            site.worker("hook");
            Calls lastStep = site.worker("last_step");

            site.ledger().setPaused("resting", false);
            site.await(id(site, "workflow"), "succeeded");
            assertThat(lastStep.texts()).containsExactly("[\"fine\",\"rested\"]");

            assertThat(site.delay("{'func_name':'good','gearsloth':{'key':'remembered'}}"))
                    .isEqualTo(id(site, "remembered"));

            assertThat(status(site, "behind").get("behind").getAsString()).isEqualTo(id(site, "holder"));
            site.ask(Functions.CANCEL, "{'key':'holder'}");
            site.await(id(site, "behind"), "succeeded");
            assertThat(status(site, "held").get("phase").getAsString()).isEqualTo("waiting");
        }
    }

    private static String id(Site site, String key) {
        return status(site, key).get("id").getAsString();
    }

    private static JsonObject status(Site site, String key) {
        return JsonParser.parseString(site.ask(Functions.STATUS, "{'key':'" + key + "'}"))
                .getAsJsonObject();
    }
}
