package org.gearsloth.system;

import static org.assertj.core.api.Assertions.assertThat;

import com.google.gson.Gson;
import com.google.gson.JsonArray;
import com.google.gson.JsonObject;
import com.google.gson.JsonParser;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.gearsloth.testkit.Await;
import org.gearsloth.testkit.Child;
import org.gearsloth.testkit.Ports;
import org.gearsloth.testkit.Postgresql;
import org.gearsloth.testkit.Proxy;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** What a container asks of the launchers: settings from the environment, JSON logs, probes, and a heap that fits. */
class ContainerTest {
    private static final String SECRET = "s3cret-for-this-test";

    @TempDir
    Path dir;

    private final int metrics = Ports.free();

    @Test
    void theEnvironmentConfiguresEveryProgramAndNoSecretShows() throws IOException {
        Postgresql database = Postgresql.shared();
        try (Site site = new Site(dir, Database.SQLITE);
                Proxy link = Proxy.to(database.port())) {
            Path secret = Files.writeString(dir.resolve("secret"), SECRET + "\n");
            int http = Ports.free();
            Map<String, String> env = Map.of(
                    "GEARSLOTH_DB_URL",
                    "postgres://sloth:" + SECRET + "@127.0.0.1:" + link.port() + "/" + database.createDatabase(),
                    "GEARSLOTH_DB_PASSWORD_FILE",
                    secret.toString(),
                    "GEARSLOTH_SERVERS",
                    site.server().address().toString(),
                    "GEARSLOTH_HTTP",
                    "" + http,
                    "GEARSLOTH_HTTP_TOKEN_FILE",
                    secret.toString(),
                    "GEARSLOTH_METRICS",
                    "" + metrics,
                    "GEARSLOTH_LOG_FORMAT",
                    "json",
                    "GEARSLOTH_VERBOSE",
                    "2");
            link.refuse(true);
            Child daemon = Site.awaitStart(site.launch(env, "gearslothd", List.of()));
            assertThat(probe("/livez")).isEqualTo("ok\n200");
            assertThat(probe("/readyz")).contains("No database").endsWith("503");
            assertThat(ProcessHandle.of(daemon.pid())
                            .orElseThrow()
                            .info()
                            .commandLine()
                            .orElseThrow())
                    .doesNotContain(SECRET);

            link.refuse(false);
            Await.until("readiness", () -> probe("/readyz").endsWith("200"));
            Child worker =
                    site.launch(env, "gearsloth", List.of("work", "f", "--", "sh", "-c", "echo full >&2; exit 3"));
            String id = site.delay("{'func_name':'f'}");
            site.await(id, "retrying");
            Child show = site.launch(env, "gearsloth", List.of("show", id));
            assertThat(show.awaitExit()).isZero();
            assertThat(show.out()).contains("exited with code 3: full");
            assertThat(worker.terminate()).isZero();

            // A job that is still running keeps the daemon in its stop.
            Calls calls = site.worker("slow", job -> {});
            site.delay("{'func_name':'slow'}");
            calls.await(1);
            daemon.signal("TERM");
            Await.until("the stop", () -> probe("/readyz").equals("The process is stopping\n503"));
            assertThat(probe("/livez")).endsWith("200");
            calls.await(1).job().complete();
            assertThat(daemon.awaitExit()).isZero();

            for (Child program : List.of(daemon, worker)) {
                assertThat(program.out() + program.err()).doesNotContain(SECRET);
                assertThat(entries(program))
                        .allSatisfy(entry -> assertThat(entry.keySet()).contains("time", "level", "message"))
                        .anySatisfy(entry ->
                                assertThat(entry.toString()).contains("\"task\":\"" + id + "\",\"function\":\"f\""));
            }
        }
    }

    @Test
    void aFailureToStartIsAJsonEntryTooAndLeavesNoDatabase() {
        try (Site site = new Site(dir, Database.SQLITE)) {
            Child daemon = site.launch(
                    Map.of("GEARSLOTH_LOG_FORMAT", "json", "GEARSLOTH_HTTP", "0.0.0.0:" + Ports.free()),
                    "gearslothd",
                    List.of(site.storeFlags().get(1), site.server().address().toString()));

            assertThat(daemon.awaitExit()).isEqualTo(1);
            assertThat(entries(daemon)).singleElement().asString().contains("ERROR", "requires a token");
            assertThat(site.sqliteFile()).doesNotExist();
        }
    }

    /** MaxRAM stands in for a container's limit, which the JVM reads into the same value. */
    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            JAVA_OPTS         | -XX:MaxRAM=8g                         | UseSerialGC   | 512
            JAVA_OPTS         | -XX:MaxRAM=256m                       | UseSerialGC   | 128
            JAVA_TOOL_OPTIONS | -XX:+UseG1GC -Xmx32m                  | UseG1GC       | 32
            JDK_JAVA_OPTIONS  | "-XX:+UseParallelGC" -Xmx1g           | UseParallelGC | 1024
            JDK_JAVA_OPTIONS  | @options                              | UseG1GC       | 512
            JAVA_TOOL_OPTIONS | -XX:MaxRAM=2g -XX:MaxRAMPercentage=75 | UseSerialGC   | 1536
            """)
    void theHeapFitsTheLimitAndTheUsersChoicesCount(String variable, String options, String collector, long mebibytes)
            throws IOException {
        Files.writeString(dir.resolve("options"), "# Not -XX:+UseZGC\r\n-XX:+UseG1GC -XX:MaxRAM=8g\r\n");
        Map<String, String> env = Map.of(variable, options + " -XX:+PrintCommandLineFlags");

        Child launcher = Child.run(dir, env, Site.BIN.resolve("gearslothd").toString(), "--version");

        assertThat(launcher.awaitExit()).as("%s", launcher).isZero();
        assertThat(launcher.out()).contains("-XX:+" + collector, "-XX:MaxHeapSize=" + (mebibytes << 20) + " ");
    }

    @Test
    void gearmandTakesTheCommandLineOfItsImage() throws IOException {
        String command = Files.readAllLines(Site.ROOT.resolve("packaging/container/Dockerfile")).stream()
                .filter(line -> line.startsWith("CMD [\"gearmand\""))
                .findFirst()
                .orElseThrow();
        JsonArray words =
                JsonParser.parseString(command.substring("CMD ".length())).getAsJsonArray();
        words.add("--check-args");

        Child gearmand = Child.run(dir, Map.of(), new Gson().fromJson(words, String[].class));

        assertThat(gearmand.awaitExit()).as("%s", gearmand).isZero();
    }

    private String probe(String path) {
        return Child.run(dir, Map.of(), "curl", "-sw%{http_code}", "127.0.0.1:" + metrics + path)
                .out();
    }

    private static List<JsonObject> entries(Child program) {
        return (program.out() + program.err())
                .lines()
                .map(line -> JsonParser.parseString(line).getAsJsonObject())
                .toList();
    }
}
