package org.gearsloth.system.admin;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.gearsloth.system.Site;
import org.gearsloth.testkit.Child;
import org.gearsloth.testkit.MariaDb;
import org.gearsloth.testkit.Ports;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class UsageTest {
    @TempDir
    Path dir;

    @Test
    void helpNamesEverySubcommandAndTheExitCodes() {
        assertThat(bare(0, "--help").out())
                .contains("submit", "list", "show", "cancel", "reschedule", "retry", "purge", "pause", "resume")
                .contains(
                        "history",
                        "series",
                        "preview",
                        "policy",
                        "apply",
                        "stats",
                        "check",
                        "dashboard",
                        "3 no such task");
        assertThat(bare(0, "help", "list").out())
                .startsWith("Usage: gearsloth list")
                .contains("--state", "--dbopt");
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            lst                          | unknown subcommand lst; the nearest is list
            list --functon mail          | the nearest is --function
            list --phase expired         | lists those that have ended
            preview often                | is not a schedule
            --db mysql list              | options go after the subcommand
            list --state done            | "done" is not a state
            list --limit many            | --limit takes a whole number
            submit mail --after soon     | --after must be a length of time
            submit mail --cron often     | cron
            cancel                       | name one task, or pick many
            cancel someid --all          | name one task, or pick many
            reschedule someid            | give --after or --at
            submit mail --remember 1d    | --remember needs --key, as in
            submit mail --max-wait 1m    | --max-wait needs --replace, as in
            policy mail --default        | either a function or --default
            pause                        | give a function's name
            """)
    void aUsageErrorExitsWith2AndNamesItsCause(String words, String cause) {
        Child command = bare(2, words.split(" "));
        assertThat(command.err()).contains(cause, "--help");
        assertThat(command.out()).isEmpty();
    }

    @ParameterizedTest
    @ValueSource(strings = {"list", "pause mail", "purge --yes", "check"})
    void aMistypedSqlitePathIsAnErrorAndCreatesNothing(String words) {
        Child command = bare(1, (words + " --dbopt={\"db_name\":\"tsaks.sqlite\"}").split(" "));
        assertThat(command.out() + command.err()).contains("tsaks.sqlite does not exist");
        assertThat(dir.toFile().list()).containsExactly("gearsloth.json");
    }

    @Test
    void aPreviewNeedsNoStoreAndShowsAChangeOfTheClocks() {
        assertThat(bare(
                                0,
                                "preview",
                                "30 3 * * *",
                                "--timezone",
                                "Europe/Helsinki",
                                "--from",
                                "2031-03-29",
                                "--count",
                                "3")
                        .out()
                        .lines())
                .satisfiesExactly(
                        line -> assertThat(line).startsWith("Sat 2031-03-29 03:30:00 Europe/Helsinki"),
                        line -> assertThat(line).startsWith("Sun 2031-03-30 04:"),
                        line -> assertThat(line).startsWith("Mon 2031-03-31 03:30:00 Europe/Helsinki"));
    }

    @Test
    void anEmptyMysqlDatabaseIsAnErrorAndStaysEmpty() {
        String database = MariaDb.shared().createDatabase();
        Child command =
                bare(1, "stats", "--db", "mysql", "--dbopt", MariaDb.shared().dbopt(database));
        assertThat(command.err()).contains("has no Gearsloth table");
        assertThat(MariaDb.shared().sql("SHOW TABLES IN " + database)).isEmpty();
    }

    @Test
    void itReadsTheDaemonsConfigurationFile() throws IOException {
        try (Site site = Stores.SQLITE.site(dir)) {
            List<String> ids = Seed.store(site, Seed.scheduled(Seed.task("mail"), Seed.HOUR));
            Files.writeString(dir.resolve("gearsloth.json"), "{\"runner\": true, \"dbopt\": " + site.dbopt() + "}");
            assertThat(Operator.ended(0, site.launch(Map.of(), "gearsloth", List.of("list")))
                            .out())
                    .contains(ids);
        }
    }

    /** Runs the command where the job server is a port that nobody listens on. */
    private Child bare(int code, String... words) {
        try {
            Files.writeString(
                    dir.resolve("gearsloth.json"),
                    "{\"servers\": {\"host\": \"127.0.0.1\", \"port\": " + Ports.free() + "}}");
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
        String[] command = Stream.concat(Stream.of(Site.BIN.resolve("gearsloth").toString()), Stream.of(words))
                .toArray(String[]::new);
        return Operator.ended(code, Child.run(dir, Map.of("HOME", dir.toString()), command));
    }
}
