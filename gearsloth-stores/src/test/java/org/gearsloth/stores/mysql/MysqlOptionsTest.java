package org.gearsloth.stores.mysql;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.gearsloth.store.StoreException.Kind.BROKEN;
import static org.gearsloth.store.StoreException.Kind.UNAVAILABLE;

import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.stream.IntStream;
import org.gearsloth.config.ConfigException;
import org.gearsloth.store.Row;
import org.gearsloth.store.Store;
import org.gearsloth.stores.StoreCase;
import org.gearsloth.task.internal.json.JsonBuilder;
import org.gearsloth.testkit.Child;
import org.gearsloth.testkit.MariaDb;
import org.gearsloth.testkit.Ports;
import org.gearsloth.testkit.Servers;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Runs on a server with TLS, whose certificate is for 127.0.0.1 alone, and with unhelpful defaults. */
@Tag(Servers.TAG)
class MysqlOptionsTest extends StoreCase {
    @TempDir
    static Path keys;

    private static MariaDb server;

    private final String database = server.createDatabase();
    private final String dbopt = server.dbopt(database);

    @BeforeAll
    static void start() {
        for (String name : List.of("server", "client")) {
            String request = "openssl req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -days 2 -subj /CN="
                    + name + " -keyout " + name + ".key -out " + name + ".pem -addext subjectAltName=IP:127.0.0.1";
            Child openssl = Child.run(keys, Map.of(), request.split(" "));
            assertThat(openssl.awaitExit()).as("%s", openssl).isZero();
        }
        server = MariaDb.start(
                "--ssl-cert=" + keys.resolve("server.pem"),
                "--ssl-key=" + keys.resolve("server.key"),
                "--ssl-ca=" + keys.resolve("client.pem"),
                "--character-set-server=sjis",
                "--skip-character-set-client-handshake",
                "--default-time-zone=+13:00",
                "--sql-mode=ANSI,NO_BACKSLASH_ESCAPES,EMPTY_STRING_IS_NULL,ONLY_FULL_GROUP_BY",
                "--transaction-isolation=SERIALIZABLE",
                "--completion-type=RELEASE",
                "--sql-safe-updates",
                "--wait-timeout=5");
        for (String user : List.of("sloth", "secure", "certified")) {
            String needs = Map.of("sloth", "NONE", "secure", "SSL", "certified", "X509")
                    .get(user);
            server.sql("CREATE USER " + user + "@localhost IDENTIFIED BY 'hunter2 &@' REQUIRE " + needs
                    + "; GRANT ALL ON *.* TO " + user + "@localhost");
        }
        server.sql("SET GLOBAL sql_select_limit = 1");
    }

    @AfterAll
    static void stop() {
        server.close();
    }

    @Test
    void resultsDoNotDependOnTheServersDefaults() {
        Store store = open("mysql", with(dbopt, "'charset':'LATIN1_SWEDISH_CI','timezone':'+05:00'"));
        String name = "ソ\\ä😀'?";
        List<Row> rows = List.of(
                row("1", name, "a", name), row("2", "f", "A ", "{}"), row("3", name, null, name + "x".repeat(600_000)));
        rows.forEach(row -> insert(store, row));

        assertThat(ids(store)).containsExactly("1", "2", "3");
        for (Row row : rows) {
            assertThat(find(store, row.id()).orElseThrow())
                    .usingRecursiveComparison()
                    .ignoringFields("task")
                    .isEqualTo(row);
            assertThat(task(store, row.id())).isEqualTo(row.task());
        }
    }

    @Test
    void connectsByUrl() {
        String address = "127.0.0.1:" + server.port() + "/" + database;
        works("{'url':'jdbc:mysql://" + address + "?user=sloth&password=hunter2%20%26%40'}");
        works("{'url':'mysql://sloth:hunter2%20%26%40@" + address + "'}");
        works("{'url':'jdbc:mariadb://" + address + "','user':'sloth','password':'hunter2 &@'}");
        works(with(as("secure"), "'host':null,'port':null,'url':'jdbc:mysql://" + address + "?sslMode=REQUIRED'"));
        assertThat(server.sql("SELECT COUNT(*) FROM " + database + ".gearsloth_tasks"))
                .isEqualTo("4");
    }

    @Test
    void passesOverHostsThatAreDown() {
        String down = "127.0.0.1:" + Ports.free();
        String up = "127.0.0.1:" + server.port();

        works(with(as("sloth"), "'host':null,'hosts':['" + down + "','127.0.0.1']"));
        works("{'url':'mysql://sloth:hunter2%20%26%40@" + down + "," + up + "/" + database + "'}");
        works("{'url':'jdbc:mariadb:sequential://" + down + "," + up + "/" + database + "?user=root'}");

        assertThat(assertFails(UNAVAILABLE, open("mysql", "{'url':'mysql://sloth:wrong@" + down + "," + up + "'}")))
                .contains(down + ": Connection refused", up + ": Access denied");
    }

    @Test
    void honoursTheTlsParametersOfOtherClientsOrRefusesThem() {
        String url = "{'url':'mysql://secure:hunter2%%20%%26%%40@127.0.0.1:" + server.port() + "/" + database + "?%s'}";

        works(url.formatted("ssl-mode=REQUIRED&reconnect=true"));
        works(url.formatted("ssl-mode=VERIFY_IDENTITY&ssl-ca=" + keys.resolve("server.pem")));

        for (String parameter : List.of("ssl-ca=" + keys.resolve("client.pem"), "ssl=true", "sslaccept=strict")) {
            assertThat(refusal(url.formatted(parameter))).contains("certificate is not trusted");
        }
        assertThatThrownBy(() -> open("mysql", url.formatted("ssl-crl=list.pem")))
                .hasMessageContainingAll("ssl-crl", "security");
    }

    @Test
    void withNoUserLogsInAsTheSystemsOrElseWithAnEmptyName() {
        String own = System.getProperty("user.name");
        server.sql(
                "CREATE USER ''@localhost IDENTIFIED BY 'nameless'; GRANT ALL ON " + database + ".* TO ''@localhost");
        System.setProperty("user.name", "sloth");
        try {
            works(with(dbopt, "'user':null,'password':'hunter2 &@'"));
            works(with(dbopt, "'user':null,'password':'nameless'"));
            assertThat(refusal(with(dbopt, "'user':null,'password':'wrong'"))).contains("Access denied", "sloth");
        } finally {
            System.setProperty("user.name", own);
            server.sql("DROP USER ''@localhost");
        }
    }

    @Test
    void connectsByUnixSocket() {
        works(with(as("sloth"), "'port':1,'socketPath':'" + server.socket() + "'"));
    }

    @Test
    void verifiesTheServer() throws IOException {
        String file = "'" + keys.resolve("server.pem") + "'";
        String text = JsonBuilder.quote(Files.readString(keys.resolve("server.pem")));
        String other = JsonBuilder.quote(Files.readString(keys.resolve("client.pem")));
        works(with(as("secure"), "'ssl':{'ca':" + file + "}"));
        works(with(as("secure"), "'ssl':{'ca':[" + other + "," + text + "]}"));
        works(with(as("secure"), "'ssl':{'rejectUnauthorized':false}"));
        works(with(as("secure"), "'host':'localhost','ssl':{'verifyIdentity':false,'ca':" + file + "}"));

        assertThat(refusal(with(as("secure"), "'ssl':false"))).contains("Access denied");
        for (String ssl : List.of("true", "{}", "'Amazon RDS'", "{'ca':" + other + "}")) {
            assertThat(refusal(with(as("secure"), "'ssl':" + ssl))).contains("certificate is not trusted");
        }
        assertThat(refusal(with(as("secure"), "'host':'localhost','ssl':{'ca':" + file + "}")))
                .contains("certificate is not trusted", "matching localhost");
    }

    @Test
    void presentsAClientCertificate() {
        String ca = "'ca':'" + keys.resolve("server.pem") + "'";
        String identity = "'cert':'" + keys.resolve("client.pem") + "','key':'" + keys.resolve("client.key") + "'";
        works(with(as("certified"), "'ssl':{" + ca + "," + identity + "}"));
        works(with(as("certified"), "'ssl':{'rejectUnauthorized':false," + identity + "}"));
        assertThat(refusal(with(as("certified"), "'ssl':{" + ca + "}"))).contains("Access denied");
    }

    @Test
    void neverFallsBackFromTls() {
        assertThat(refusal(with(MariaDb.shared().dbopt("mysql"), "'ssl':true"))).contains("SSL");
    }

    @Test
    void aWrongPasswordOrAMissingDatabaseIsBroken() {
        assertThat(refusal(with(as("sloth"), "'password':'hunter3'")))
                .contains("Access denied", "sloth")
                .doesNotContain("hunter");
        assertThat(refusal(with(dbopt, "'database':'absent'"))).contains("Unknown database", "absent");
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "jdbc:mysql://sloth:hunter2/x@%s/db",
                "jdbc:postgresql://%s/db?password=hunter2",
                "jdbc:mysql://%s/db?password=hunter2%%zz",
                "jdbc:mysql://%s/db?user=sloth;password=hunter2",
                "jdbc:mysql://%s/db;password=hunter2?user=root",
                "jdbc:mysql://%s/db?sslMode=REQUIRED;password=hunter2",
                "jdbc:mysql://%s,bad host/db?password=hunter2"
            })
    void aBadUrlShowsNoPassword(String url) {
        assertThatThrownBy(() -> check(open("mysql", "{'url':'" + url.formatted("127.0.0.1:" + server.port()) + "'}")))
                .satisfies(failure -> {
                    for (Throwable cause = failure; cause != null; cause = cause.getCause()) {
                        assertThat(cause.toString()).doesNotContain("hunter2");
                    }
                });
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "'host':'db:3306'",
                "'port':0",
                "'ssl':'yes'",
                "'ssl':{'cert':'c'}",
                "'url':'mysql://h'",
                "'hosts':['a']",
                "'hosts':['a:b'],'host':null",
                "'hosts':[],'host':null"
            })
    void aBadOptionIsNamed(String option) {
        assertThatThrownBy(() -> open("mysql", with(dbopt, option)))
                .isInstanceOf(ConfigException.class)
                .hasMessageContaining("dbopt")
                .hasMessageContaining(option.substring(1, option.indexOf("':")));
    }

    @Test
    void givesUpOnAServerThatNeverGreets() throws IOException {
        try (ServerSocket mute = new ServerSocket(0, 1, InetAddress.getByName("127.0.0.1"))) {
            Store store = open("mysql", with(dbopt, "'connectTimeout':'50','port':" + mute.getLocalPort()));

            assertThat(assertFails(UNAVAILABLE, store)).contains("No answer in 50 ms");
        }
    }

    @ParameterizedTest
    @ValueSource(ints = {1, 3})
    void keepsToTheConnectionLimit(int limit) {
        server.sql("CREATE USER few" + limit + "@localhost WITH MAX_USER_CONNECTIONS " + limit + "; GRANT ALL ON "
                + database + ".* TO few" + limit + "@localhost");
        Store store = open("mysql", with(dbopt, "'user':'few" + limit + "','connectionLimit':" + limit));
        check(store);

        List<CompletableFuture<Boolean>> calls = IntStream.range(0, 12)
                .mapToObj(i -> inBackground(() -> find(store, add(store, 2)).isPresent()))
                .toList();

        assertThat(calls).extracting(CompletableFuture::join).containsOnly(true);
    }

    private String as(String user) {
        return with(dbopt, "'user':'" + user + "','password':'hunter2 &@'");
    }

    private void works(String options) {
        Store store = open("mysql", options);
        assertThat(task(store, add(store, 100_000))).hasSize(100_000);
    }

    private String refusal(String options) {
        return assertFails(BROKEN, open("mysql", options));
    }
}
