package org.gearsloth.engine.config;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.nio.charset.Charset;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.gearsloth.config.ConfigException;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class EnvironmentTest {
    private static final String SECRET = "s3cret p\"ä$\\ ";

    @TempDir
    Path dir;

    private final Map<String, String> variables = new HashMap<>();

    @Test
    void aVariableStandsBetweenTheFileAndTheFlags() throws IOException {
        Files.writeString(
                dir.resolve("gearsloth.json"), "{\"db\": \"a\", \"max_task_bytes\": 1, \"controllername\": \"c\"}");
        set("DB", "b")
                .set("MAX_TASK_BYTES", "2")
                .set("CONTROLLERNAME", "")
                .set("RUNNER", "1")
                .set("EJECTOR", "true");
        // Kubernetes makes these for services named gearsloth and gearsloth-http.
        set("PORT", "tcp://10.0.0.1:80").set("HTTP_PORT", "tcp://10.0.0.1:80").set("HTTP_SERVICE_HOST", "10.0.0.1");

        Config config = config("--conf", "{\"db\": \"c\"}");

        assertThat(config.db()).isEqualTo("c");
        assertThat(config.maxTaskBytes()).isEqualTo(2);
        assertThat(config.controllerName()).isEqualTo("c");
        assertThat(config.roles()).containsExactly("runner", "ejector");
        assertThat(config.http()).isEmpty();
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            host1,host2:4731                 | [host1:4730, host2:4731]
            host1, host2:4731,               | [host1:4730, host2:4731]
            [::1]:4731                       | [[::1]:4731]
            [ {"host": "a"}, {"port": 4731}] | [a:4730, localhost:4731]
            {"host": "a"}                    | [a:4730]
            """)
    void serversAreAListOrJson(String value, String servers) {
        assertThat(set("SERVERS", value).config().servers()).hasToString(servers);
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            postgres://u:p@a,b/db      | postgresql | url
            POSTGRESQL://a/db          | postgresql | url
            jdbc:postgresql://a/db     | postgresql | url
            mysql://u:p@a:3307/db      | mysql      | url
            jdbc:mysql://a/db?user=u   | mysql      | url
            jdbc:sqlite:/data/t.sqlite | sqlite     | db_name
            """)
    void aUrlPicksTheStoreAndKeepsTheOtherVariablesOptions(String url, String db, String key) throws IOException {
        Files.writeString(dir.resolve("gearsloth.json"), "{\"db\": \"other\", \"dbopt\": {\"host\": \"old\"}}");

        Config config = set("DB_URL", url).set("DBOPT", "{\"history\": false}").config();

        assertThat(config.db()).isEqualTo(db);
        assertThat(config.dbopt().text(key)).contains(url.replace("jdbc:sqlite:", ""));
        assertThat(config.dbopt().has("history")).isTrue();
        assertThat(config.dbopt().has("host")).isFalse();
    }

    @Test
    void thePasswordGoesToEveryServerThatNoFlagGivesOne() {
        set("DB", "mysql").set("DB_PASSWORD", SECRET);

        assertThat(config().dbopt().text("password")).contains(SECRET);
        assertThat(config("--dbopt", "{\"host\": \"a\"}").dbopt().text("password"))
                .contains(SECRET);
        assertThat(config("--dbopt", "{\"password\": \"own\"}").dbopt().text("password"))
                .contains("own");
        assertThat(config("--db", "sqlite").dbopt().has("password")).isFalse();
        set("DBOPT", "{\"master\": {\"password\": \"old\"}, \"slave\": {}}");
        assertThat(config().dbopt().child("master").text("password")).contains(SECRET);
        assertThat(config().dbopt().child("slave").text("password")).contains(SECRET);
    }

    @ParameterizedTest
    @CsvSource({"UTF-8, '', ''", "UTF-8, '', LF", "UTF-8, BOM, CRLF", "UTF-8, '', LFLF", "UTF-16LE, BOM, CRLF"})
    void aFileOfASecretMayBeSavedInAnyUsualWay(String charset, String start, String end) throws IOException {
        String text = start.replace("BOM", "\uFEFF")
                + SECRET
                + end.replace("CR", "\r").replace("LF", "\n");
        Path file = Files.writeString(dir.resolve("secret"), text, Charset.forName(charset));
        set("DB_URL", "mysql://u:old@a/db").set("DB_PASSWORD", "").set("DB_PASSWORD_FILE", file.toString());
        set("HTTP", "4781").set("HTTP_TOKEN_FILE", file.toString());

        Config config = config();

        assertThat(config.dbopt().text("password")).contains(SECRET);
        assertThat(config.http().orElseThrow().token()).isEqualTo(SECRET.strip());
        assertThat(config.toString()).doesNotContain("s3cret");
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            DB_URL           | redis://u:s3cret@a        | must start with postgres://
            DB_URL           | s3cret                    | must start with postgres://
            DBOPT            | {"password": s3cret}      | column
            SERVERS          | gearman://u:s3cret@a      | host1,host2:4731
            MAX_TASK_BYTES   | lots                      | whole number
            LOG_FORMAT       | xml                       | text or json
            DB_PASSWORD_FILE | s3cret                    | no such file
            DB_PASSWORD_FILE | /dev/null                 | /dev/null is empty
            """)
    void aBadValueIsBlamedOnItsVariableAndNotShown(String name, String value, String cause) {
        assertThatThrownBy(set(name, value)::config)
                .isInstanceOf(ConfigException.class)
                .hasMessageContainingAll("GEARSLOTH_" + name, cause)
                .hasMessageNotContaining("s3cret");
    }

    @Test
    void variablesThatContradictEachOtherAreRefused() {
        assertThatThrownBy(set("DB", "mysql").set("DB_URL", "postgres://a")::config)
                .hasMessageContaining("another store");
        assertThatThrownBy(set("DB_FILE", "/dev/null")::config)
                .hasMessageContaining("both GEARSLOTH_DB and GEARSLOTH_DB_FILE");
    }

    private EnvironmentTest set(String name, String value) {
        variables.put("GEARSLOTH_" + name, value);
        return this;
    }

    private Config config(String... args) {
        return new CommandLine("gearslothd", true, args, new SharedFlags(List.of(dir), variables)).config();
    }
}
