package org.gearsloth.engine.config;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.beust.jcommander.Parameter;
import com.beust.jcommander.ParametersDelegate;
import java.io.IOException;
import java.io.OutputStream;
import java.io.PrintStream;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.nio.charset.Charset;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Random;
import org.gearsloth.config.ConfigException;
import org.gearsloth.gearman.ServerAddress;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.tinylog.Logger;

class CommandLineTest {
    @TempDir
    Path dir;

    private final PrintStream stderr = System.err;

    /** Fixes the level before a -v here can raise it for other tests, and hides the fuzzed keys' warnings. */
    @BeforeEach
    void quietenLogs() {
        Logs.configure(0, false);
        Logger.trace("The first use freezes the settings");
        System.setErr(new PrintStream(OutputStream.nullOutputStream()));
    }

    @AfterEach
    void restoreStderr() {
        System.setErr(stderr);
    }

    private CommandLine parse(boolean picksRoles, String... args) {
        return new CommandLine(
                "gearslothd", picksRoles, args, new SharedFlags(List.of(dir.resolve("first"), dir), Map.of()));
    }

    private Config config(String... args) {
        return parse(true, args).config();
    }

    private Path file(String json) throws IOException {
        return Files.writeString(dir.resolve("gearsloth.json"), json.replace('\'', '"'));
    }

    @Test
    void hasDefaults() {
        Config config = config();
        assertThat(config.roles()).containsExactlyElementsOf(Config.ROLES);
        assertThat(config.verbose()).isZero();
        assertThat(config.db()).isEqualTo("sqlite");
        assertThat(config.dbopt().path()).isEqualTo("dbopt");
        assertThat(config.servers()).containsExactly(ServerAddress.DEFAULT);
        assertThat(config.controllerName()).isEqualTo("retry");
        assertThat(config.controllerFunction()).isEmpty();
        assertThat(config.maxTaskBytes()).isEqualTo(16 << 20);
        assertThat(config.metrics()).isEmpty();
    }

    @Test
    void clustersShortFlags() throws IOException {
        String file = Files.move(file("{'db': 'x'}"), dir.resolve("other")).toString();
        assertThat(config("-ire", "-i").roles()).containsExactly("injector", "runner", "ejector");
        assertThat(config("-vv", "--verbose").verbose()).isEqualTo(3);
        assertThat(config("-vf", file).db()).isEqualTo("x");
        assertThat(config("-fv", file).db()).isEqualTo("x");
        assertThat(config("-f=" + file).db()).isEqualTo("x");
    }

    @Test
    void keepsValuesWhole() {
        String json = "{\"password\": \"@a=b, 'c' \\\"d\\\"\"}";
        assertThat(config("--dbopt", json).dbopt().text("password")).contains("@a=b, 'c' \"d\"");
        assertThat(config("--dbopt=" + json).dbopt().text("password")).contains("@a=b, 'c' \"d\"");
        assertThat(config("--db", "@x").db()).isEqualTo("@x");
        assertThat(config("--db", "\"x\"").db()).isEqualTo("\"x\"");
        assertThat(config("--db=a", "--db=b").db()).isEqualTo("b");
    }

    @Test
    void laterLayersReplaceWholeKeys() throws IOException {
        file("{'db': 'file', 'dbopt': {'a': 1}, 'verbose': '2', 'controllername': 'file', 'max_task_bytes': ' 99'}");
        Config config = config("--db=flag", "--conf={\"db\":\"conf\",\"dbopt\":{\"b\":1},\"controller_name\":\"c\"}");
        assertThat(config.db()).isEqualTo("flag");
        assertThat(config.dbopt().has("a")).isFalse();
        assertThat(config.dbopt().has("b")).isTrue();
        assertThat(config.controllerName()).isEqualTo("c");
        assertThat(config.verbose()).isEqualTo(2);
        assertThat(config.maxTaskBytes()).isEqualTo(99);
        assertThat(config("-v").verbose()).isEqualTo(1);
    }

    @Test
    void roleKeysMergeButARoleFlagOverridesThemAll() throws IOException {
        file("{'injector': 'true', 'runner': true}");
        assertThat(config("--conf={\"runner\":false,\"ejector\":true}").roles()).containsExactly("injector", "ejector");
        assertThat(config("-c").roles()).containsExactly("controller");
    }

    @Test
    void refusesToStartRolesThatWereOnlyTurnedOff() throws IOException {
        file("{'runner': false}");
        assertThatThrownBy(this::config).isInstanceOf(ConfigException.class).hasMessageContaining("none on");
        assertThat(parse(false).config().db()).isEqualTo("sqlite");
    }

    @Test
    void readsServers() throws IOException {
        file("{'servers': [{'port': '1'}, {'host': ' a '}, {'host': 'A', 'port': 4730}, {'host': '[::1]'}]}");
        assertThat(config().servers()).hasToString("[localhost:1, a:4730, [::1]:4730]");
        assertThat(config("b", "-v", "[::1]:2", "b:4730").servers()).hasToString("[b:4730, [::1]:2]");
        assertThat(config("--servers={\"port\":3}", "b").servers()).hasToString("[b:4730]");
        assertThat(config("b", "--servers={\"port\":3}").servers()).hasToString("[localhost:3]");
    }

    @ParameterizedTest
    @CsvSource({
        "passthrough, passthrough, false",
        "gearsloth-passthrough-controller, passthrough, false",
        "lib/gearsloth-mine-controller.jar, mine, true",
        "mine.jar, mine, true"
    })
    void namesTheController(String value, String name, boolean isJar) {
        Config config = config("--controllername", value);
        assertThat(config.controllerName()).isEqualTo(name);
        assertThat(config.controllerJar().orElse(null)).isEqualTo(isJar ? Path.of(value) : null);
    }

    @ParameterizedTest
    @ValueSource(strings = {"--controllername=./mine.js", "--controller_name=lib/mine"})
    void aNodeModuleGivesOnlyItsNameAndCannotBeRun(String flag) {
        Config config = config("-ire", flag);
        assertThat(config.controllerName()).isEqualTo("mine");
        assertThat(config.controllerJar()).isEmpty();
        assertThatThrownBy(() -> config(flag))
                .isInstanceOf(ConfigException.class)
                .hasMessageContainingAll("Node module", "mineController");
    }

    @Test
    void takesTheBlanksOf03AsAbsent() throws IOException {
        file("{'dbopt': false, 'verbose': '', 'controllerfuncname': false}");
        assertThat(config().dbopt().has("db_name")).isFalse();
        assertThat(config().verbose()).isZero();
        assertThat(config().controllerFunction()).isEmpty();
    }

    @Test
    void servesMetricsOnLoopbackUnlessToldOtherwise() {
        assertThat(config("--conf={\"metrics\":9100}").metrics())
                .contains(new InetSocketAddress(InetAddress.getLoopbackAddress(), 9100));
        assertThat(config("--metrics", "0.0.0.0:9100").metrics()).contains(new InetSocketAddress("0.0.0.0", 9100));
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
                    -ix                              | unknown option -x
                    --dbopt{"password":"hunter2"}    | unknown option --dbopt...
                    --db                             | --db needs a value
                    --db --dbopt={"p":"hunter2"}     | --db needs a value
                    --help=1                         | --help takes no value
                    --dbopt {"a":1, "p":"hunter2"}   | --dbopt: line 1, column 8
                    --conf=[]                        | --conf: the configuration must be a JSON object
                    --conf={"runner":"maybe"}        | --conf: runner must be true or false
                    --servers=[]                     | --servers: servers must list at least one
                    --servers=[{"port":0}]           | --servers: servers[0].port must be
                    --servers={"host":"a:1"}         | --servers: servers.host must be
                    --servers={"tls":{"cert":"a"}}   | --servers: servers.tls needs both
                    --metrics=nine                   | --metrics: metrics must be PORT
                    a:70000                          | bad job server: port 70000
                    mysql://u:hunter2@h              | an argument is not a job server
                    """)
    void reportsUsageErrors(String args, String message) {
        assertThatThrownBy(() -> config(args.split(" ")))
                .isInstanceOf(UsageException.class)
                .hasMessageStartingWith(message)
                .hasMessageNotContaining("hunter2");
    }

    @Test
    void offersRoleFlagsOnlyWhereRolesArePicked() {
        assertThatThrownBy(() -> parse(false, "-i")).isInstanceOf(UsageException.class);
        assertThat(parse(false).usage()).contains("--classpath").doesNotContain("--injector");
        assertThat(parse(true).usage()).contains("--injector");
        assertThat(parse(true, "-h", "--conf={").help()).isTrue();
        assertThat(parse(true, "--version").version()).isTrue();
    }

    @Test
    void takesTheFirstFileFound() throws IOException {
        file("{'db': 'second'}");
        Files.writeString(Files.createDirectory(dir.resolve("first")).resolve("gearsloth.json"), "{}");
        assertThat(config().db()).isEqualTo("sqlite");
        assertThat(SharedFlags.usualPlaces("/h", "/opt/g")).hasToString("[, /h/.gearsloth, /etc/gearsloth, /opt/g]");
    }

    @ParameterizedTest
    @ValueSource(strings = {"UTF-8", "UTF-16LE", "UTF-16BE"})
    void readsEachEncoding(String charset) throws IOException {
        for (String mark : List.of("", Character.toString(0xFEFF))) {
            Files.writeString(file(""), mark + "{\r\n\"db\": \"sää\"\r\n}\r\n", Charset.forName(charset));
            assertThat(config().db()).isEqualTo("sää");
        }
    }

    @Test
    void blamesTheFile() throws IOException {
        Path file = file("{\n'db': }");
        assertThatThrownBy(this::config)
                .isInstanceOf(ConfigException.class)
                .hasMessageStartingWith(file + ": line 2, column 7: ");
        Files.writeString(file, "{\n\"db\": \"ä\"}", StandardCharsets.ISO_8859_1);
        assertThatThrownBy(this::config).hasMessageStartingWith(file + ": line 2, column 8: this is not valid UTF-8");
        assertThatThrownBy(() -> config("-f", file + "x")).hasMessage("cannot read " + file + "x: no such file");
        assertThatThrownBy(() -> config("-f", dir.toString())).isInstanceOf(ConfigException.class);
        assertThatThrownBy(() -> config("--servers={\"tls\":{\"ca\":\"" + file + "x\"}}"))
                .isInstanceOf(ConfigException.class);
    }

    static final class Subcommand {
        @ParametersDelegate
        final SharedFlags shared = new SharedFlags(List.of(), Map.of());

        @Parameter(names = "--limit")
        int limit;
    }

    @Test
    void lendsItsFlagsToOtherCommands() {
        Subcommand list = new Subcommand();
        assertThat(Arguments.parse(new String[] {"-vv", "id", "--limit=5", "--db", "mysql"}, list))
                .containsExactly("id");
        assertThat(list.limit).isEqualTo(5);
        assertThat(list.shared.config().db()).isEqualTo("mysql");
        assertThat(list.shared.config().verbose()).isEqualTo(2);
    }

    @Test
    void anyFileGivesAValueOrOurOwnError() throws IOException {
        String clean = "{\"README\":[null],\n\"runner\":true,\"verbose\":0,\"dbopt\":{\"a\":\"\\u00e4\"},"
                + "\"servers\":[{\"host\":\"a\",\"port\":4730}],\"controllername\":\"a/b.jar\",\"max_task_bytes\":1e3}";
        byte[] alphabet = "{}[]:,\"\\/#'-+.eu019 \t\r\n\0".getBytes(StandardCharsets.UTF_8);
        Random random = new Random(1);
        Path file = file("");
        for (int i = 0; i < 2000; i++) {
            byte[] bytes = clean.getBytes(i % 8 == 0 ? StandardCharsets.UTF_16 : StandardCharsets.UTF_8);
            for (int edits = random.nextInt(3); edits >= 0; edits--) {
                bytes[random.nextInt(bytes.length)] =
                        random.nextInt(8) == 0 ? (byte) random.nextInt() : alphabet[random.nextInt(alphabet.length)];
            }
            Files.write(file, i % 5 == 0 ? Arrays.copyOf(bytes, random.nextInt(bytes.length)) : bytes);
            try {
                assertThat(config().servers()).isNotEmpty();
            } catch (ConfigException e) {
                assertThat(e).hasMessageStartingWith(file + ": ").hasMessageNotContaining("JsonReader");
            }
        }
    }

    @Test
    void anyArgumentsGiveAValueOrOurOwnError() {
        String[] pieces =
                "- -- = v i f --db --conf --dbopt --servers --controllername { } [ ] \" : @ / 1 null \0".split(" ");
        Random random = new Random(2);
        for (int i = 0; i < 2000; i++) {
            String[] args = new String[random.nextInt(4)];
            for (int j = 0; j < args.length; j++) {
                args[j] = "";
                for (int n = random.nextInt(4); n > 0; n--) {
                    args[j] += pieces[random.nextInt(pieces.length)];
                }
            }
            try {
                assertThat(config(args).servers()).isNotEmpty();
            } catch (UsageException | ConfigException e) {
                assertThat(e.getMessage()).isNotBlank();
            }
        }
    }
}
