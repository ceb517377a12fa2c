package org.gearsloth.stores.postgresql;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.gearsloth.store.StoreException.Kind.BROKEN;
import static org.gearsloth.store.StoreException.Kind.UNAVAILABLE;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.SQLException;
import java.util.List;
import java.util.Map;
import javax.net.ssl.SSLContext;
import org.gearsloth.config.ConfigException;
import org.gearsloth.config.internal.Pem;
import org.gearsloth.store.Ended;
import org.gearsloth.store.HistoryQuery;
import org.gearsloth.store.Query;
import org.gearsloth.store.Row;
import org.gearsloth.store.Store;
import org.gearsloth.stores.StoreCase;
import org.gearsloth.stores.sql.migration.Database;
import org.gearsloth.testkit.Await;
import org.gearsloth.testkit.Child;
import org.gearsloth.testkit.PgBouncer;
import org.gearsloth.testkit.Ports;
import org.gearsloth.testkit.Postgresql;
import org.gearsloth.testkit.Servers;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.postgresql.ds.PGSimpleDataSource;

/** Runs on a server with TLS, whose certificate is for 127.0.0.1 alone, and on a database in Latin-1. */
@Tag(Servers.TAG)
class PostgresqlOptionsTest extends StoreCase {
    private static final String PASSWORD = "hunter2 &@+";

    @TempDir
    static Path keys;

    private static Postgresql server;

    private final String dbopt = server.dbopt("gearsloth");
    private final String ca = "'ca':'" + keys.resolve("server.crt") + "'";

    @BeforeAll
    static void start() throws IOException {
        server = Postgresql.start("fsync=off", "ssl_ca_file=certified.crt");
        for (String name : List.of("server", "certified")) {
            String request = "openssl req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -days 2 -subj /CN="
                    + name + " -keyout " + name + ".key -out " + name + ".crt -addext subjectAltName=IP:127.0.0.1";
            Child openssl = Child.run(keys, Map.of(), request.split(" "));
            assertThat(openssl.awaitExit()).as("%s", openssl).isZero();
            for (String file : List.of(name + ".key", name + ".crt")) {
                server.write(file, Files.readAllBytes(keys.resolve(file)));
            }
        }
        server.write("pg_hba.conf", """
                local all sloth trust
                host all sloth all trust
                hostssl all certified all cert
                hostssl all secure all scram-sha-256
                host all plain all scram-sha-256
                """.getBytes(UTF_8));
        server.sql("""
                CREATE DATABASE gearsloth ENCODING 'LATIN1' TEMPLATE template0;
                CREATE ROLE certified LOGIN SUPERUSER;
                SET password_encryption = 'scram-sha-256';
                CREATE ROLE secure LOGIN SUPERUSER PASSWORD '%1$s';
                CREATE ROLE plain LOGIN PASSWORD '%1$s';
                ALTER SYSTEM SET ssl = on;
                SELECT pg_reload_conf()""".formatted(PASSWORD));
        server.sql("gearsloth", "CREATE SCHEMA own AUTHORIZATION plain; CREATE SCHEMA closed");
        Await.until("TLS", () -> server.sql("SHOW ssl").equals("on"));
    }

    @AfterAll
    static void stop() {
        server.close();
    }

    @Test
    void zeroBytesAndAnyLettersSurviveWhateverTheEncoding() {
        Store store = open("postgresql", dbopt);
        String odd = "ソ\0\\ä😀'?";
        Row plain = row("odd", odd, odd, odd);
        Row row = plain.with(plain.progress().withLastError(odd));
        byte[] bytes = {0, -1, 0};
        Ended ended = new Ended(
                "odd", odd, odd, odd, null, Ended.Outcome.FAILED, 1, 2, 3, 1, 1, bytes, false, bytes, false, odd);
        insert(store, row);
        store.write(transaction -> {
            transaction.history().orElseThrow().add(List.of(ended));
            return true;
        });

        List<Row> found = store.read(snapshot -> snapshot.list(Query.all().containing("\0\\ä"), 9));
        assertThat(found).usingRecursiveComparison().isEqualTo(List.of(row));
        List<Ended> kept =
                store.read(snapshot -> snapshot.history().orElseThrow().list(HistoryQuery.all(), 9));
        assertThat(kept).usingRecursiveComparison().isEqualTo(List.of(ended));
    }

    @Test
    void readsTheInboxAsUtf8() {
        Store store = works(dbopt);
        server.sql("gearsloth", "INSERT INTO gearsloth_inbox (task) VALUES ('hyvää yötä')");

        assertThat(store.write(transaction -> transaction.takeInbox(9, 99))
                        .get(0)
                        .task())
                .asString(UTF_8)
                .isEqualTo("hyvää yötä");
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "postgres://plain:hunter2%%20&%%40+@%s/gearsloth?schema=own&sslmode=disable&connect_timeout=9",
                "postgresql://%s?user=plain&password=hunter2%%20%%26@+&currentSchema=own",
                "jdbc:postgresql://%s/gearsloth?user=plain&password=hunter2+%%26%%40%%2B&currentSchema=own",
                "postgres://sloth@%s/gearsloth?currentSchema=absent,own,public&target_session_attrs=read-write",
                "postgres://secure:hunter2%%20&%%40+@%s/gearsloth?sslmode=require&channel_binding=require&schema=own",
                "postgres://sloth@%s/gearsloth?options=-c%%20search_path%%3Down&pgbouncer=true&gssencmode=disable"
            })
    void takesEitherFormOfUrl(String url) {
        String id = add(open("postgresql", "{'url':'" + url.formatted("127.0.0.1:" + server.port()) + "'}"), 2);

        assertThat(server.sql("gearsloth", "SELECT encode(id, 'escape') FROM own.gearsloth_tasks"))
                .contains(id);
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "postgres://plain:hunter2/x@localhost/db",
                "postgres://plain:hunter2@x@localhost/db",
                "mysql://localhost/db?password=hunter2",
                "postgres://localhost/db?password=hunter2%zz",
                "postgres://localhost/db?user=plain;password=hunter2",
                "postgres://localhost/db;password=hunter2",
                "postgres://localhost:70000/db?password=hunter2",
                "postgres://one,two/db?port=1,2,3&password=hunter2"
            })
    void aBadUrlShowsNoPassword(String url) {
        assertThatThrownBy(() -> open("postgresql", "{'url':'" + url + "'}"))
                .isInstanceOf(ConfigException.class)
                .hasMessageContaining("dbopt.url must have the form")
                .hasMessageNotContaining("hunter")
                .hasNoCause();
    }

    @Test
    void verifiesTheServersCertificateAndName() {
        works(with(as("secure"), "'ssl':{" + ca + "}"));
        works(with(as("secure"), "'host':'localhost','ssl':{'verifyIdentity':false," + ca + "}"));
        String url = "{'url':'postgres://secure@127.0.0.1:" + server.port() + "?sslmode=verify-full&sslrootcert=%s',"
                + "'password':'" + PASSWORD + "'}";
        works(url.formatted(keys.resolve("server.crt")));

        assertThat(refusal(url.formatted(keys.resolve("certified.crt")))).contains("certificate is not trusted");
        assertThat(refusal(url.formatted(keys.resolve("absent.crt")))).contains("absent.crt");
        assertThat(refusal(with(as("secure"), "'ssl':true"))).contains("certificate is not trusted");
        assertThat(refusal(with(as("secure"), "'host':'localhost','ssl':{" + ca + "}")))
                .contains("certificate is not trusted", "localhost");
    }

    @ParameterizedTest
    @ValueSource(strings = {"sslmode=require&", "sslmode=prefer&", ""})
    void verifiesTheServerWheneverAUrlNamesAuthorities(String mode) {
        works(byUrl(mode + "sslrootcert=" + keys.resolve("server.crt")));

        assertThat(refusal(byUrl(mode + "sslrootcert=" + keys.resolve("certified.crt"))))
                .contains("certificate is not trusted");
    }

    @Test
    void trustsTheSystemsAuthoritiesIfToldTo() throws Exception {
        assertThat(refusal(byUrl("sslrootcert=system"))).contains("certificate is not trusted");

        SSLContext usual = SSLContext.getDefault();
        SSLContext.setDefault(Pem.context(Pem.read(keys.resolve("server.crt")), null, null));
        try {
            works(byUrl("sslmode=verify-full&sslrootcert=system"));
            assertThat(refusal(byUrl("sslrootcert=system&host=localhost"))).contains("not trusted", "localhost");
        } finally {
            SSLContext.setDefault(usual);
        }
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "sslMode=verify-full",
                "slmode=require",
                "sslcrl=list.pem",
                "gssencmode=require",
                "requirepeer=postgres",
                "sslrootcert=system&sslmode=require"
            })
    void refusesAParameterThatBearsOnSecurityAndWouldHaveNoEffect(String parameter) {
        assertThatThrownBy(() -> open("postgresql", byUrl(parameter)))
                .isInstanceOf(ConfigException.class)
                .hasMessageContainingAll("dbopt.url", parameter.substring(0, parameter.indexOf('=')));
    }

    @Test
    void connectsByUnixSocket() {
        String folder = server.socketDirectory().toString();

        works(with(dbopt, "'host':'" + folder + "'"));
        works("{'url':'postgres:///gearsloth?user=sloth&sslmode=require&host=" + folder + "&port=" + server.port()
                + "'}");
        works("{'url':'postgres://sloth@" + folder.replace("/", "%2F") + ":" + server.port() + "'}");
    }

    @Test
    void vacuumsThroughTheApplicationsDataSource() throws SQLException {
        server.sql("gearsloth", "CREATE SCHEMA borrowed AUTHORIZATION plain");
        PGSimpleDataSource source = new PGSimpleDataSource();
        source.setUrl("jdbc:postgresql://127.0.0.1:" + server.port() + "/gearsloth?user=plain&currentSchema=borrowed");
        source.setPassword(PASSWORD);

        assertVacuums(own(PostgresqlLoans.open(source, own(source.getConnection()))), "borrowed");
    }

    @Test
    void encryptsIfItCanAndNeverFallsBackWhenToldTo() {
        works(as("secure"));

        assertThat(refusal(with(as("secure"), "'ssl':false"))).contains("pg_hba.conf");
        assertThat(refusal(with(Postgresql.shared().dbopt("postgres"), "'ssl':true")))
                .contains("SSL");
    }

    @Test
    void presentsAClientCertificate() {
        String identity =
                "'cert':'" + keys.resolve("certified.crt") + "','key':'" + keys.resolve("certified.key") + "'";
        works(with(as("certified"), "'ssl':{" + ca + "," + identity + "}"));

        assertThat(refusal(with(as("certified"), "'ssl':{" + ca + "}"))).contains("client certificate");
    }

    @Test
    void whatWaitingCannotMendIsBroken() {
        assertThat(refusal(with(as("plain"), "'password':'hunter3'")))
                .contains("authentication failed", "plain")
                .doesNotContain("hunter");
        assertThat(refusal(with(dbopt, "'user':'plain'"))).contains("password");
        assertThat(refusal(with(dbopt, "'database':'absent'"))).contains("\"absent\" does not exist");
        for (String schema : List.of("absent", "closed")) {
            assertThat(refusal(with(as("plain"), "'schema':'" + schema + "'"))).contains(schema, "has no schema");
        }
        assertThat(assertFails(UNAVAILABLE, open("postgresql", with(dbopt, "'port':" + Ports.free()))))
                .contains("refused");
    }

    @Test
    void aPoolersRefusalIsBrokenToo() {
        PgBouncer pooler = own(new PgBouncer(server, "plain", PASSWORD));
        String pooled = with(as("plain"), "'schema':'own','connectionLimit':1,'port':" + pooler.port());
        works(pooled);

        assertThat(refusal(with(pooled, "'password':'hunter3'"))).contains("authentication failed");
    }

    @Test
    void vacuumsItsOwnSchemaOnceItHasLeftManyDeadRows() {
        assertVacuums(works(with(as("plain"), "'schema':'own'")), "own");
    }

    private void assertVacuums(Store store, String schema) {
        check(store);

        ((Database) store).transact((sql, dialect) -> {
            sql.update("INSERT INTO gearsloth_lookup SELECT 0, generate_series(1, ?), ''", Vacuum.DEAD_ROWS);
            return sql.update("DELETE FROM gearsloth_lookup");
        });

        Await.until(
                "a vacuum",
                () -> server.sql(
                                "gearsloth",
                                "SELECT pg_stat_get_vacuum_count('" + schema + ".gearsloth_tasks'::regclass)")
                        .equals("1"));
    }

    @Test
    void refusesANewerFormat() {
        server.sql("gearsloth", "CREATE SCHEMA newer");
        works(with(dbopt, "'schema':'newer'"));
        server.sql("gearsloth", "UPDATE newer.gearsloth_meta SET value = '4' WHERE name = 'format' AND value = '3'");

        assertThat(refusal(with(dbopt, "'schema':'newer'"))).contains("format 4", "upgrade Gearsloth");
    }

    private String byUrl(String parameters) {
        return "{'url':'postgres://sloth@127.0.0.1:" + server.port() + "?" + parameters + "'}";
    }

    private String as(String user) {
        return with(dbopt, "'user':'" + user + "','password':'" + PASSWORD + "'");
    }

    private Store works(String options) {
        Store store = open("postgresql", options);
        assertThat(task(store, add(store, 100_000))).hasSize(100_000);
        return store;
    }

    private String refusal(String options) {
        return assertFails(BROKEN, open("postgresql", options));
    }
}
