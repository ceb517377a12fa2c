package org.gearsloth.admin.internal.command;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.time.Clock;
import java.util.List;
import org.gearsloth.config.ConfigException;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class DeploymentFileTest {
    private static final String FILE = """
            {"README": "Applied at each deploy",
             "functions": {
               "mail": {"rate": "100/m",
                        "concurrency": 10}},
             "schedules": {
               "nightly": {
                 "func_name": "report",
                 "payload": "sales",
                 "gearsloth": {
                   "cron": "30 3 * * *",
                   "backoff": {"factor": 2}}}}}
            """;

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '`', textBlock = """
            "schedules"        | "schedule"       | 5  | nearest known key is "schedules"
            "concurrency"      | "concurency"     | 4  | nearest known key is "concurrency"
            "concurrency"      | "timeuot"        | 4  | nearest known key is "timeout"
            "cron"             | "corn"           | 10 | nearest known key is "cron"
            "factor"           | "facter"         | 11 | nearest known key is "factor"
            "func_name"        | "func_nmae"      | 6  | line 7: "func_nmae"
            "concurrency": 10  | "concurrency": 0 | 4  | such as 10
            100/m              | 5/fortnight      | 3  | such as 100/m
            "rate": "100/m"    | "burst": 5       | 3  | needs a rate
            30 3 * * *         | 30 25 * * *      | 10 | in the schedule "nightly"
            "factor": 2        | "factor": 0      | 11 | at least 1
            "cron": "30 3 * * *" | "group": "a"   | 6  | needs "cron" or "every"
            "backoff": {"factor": 2} | "key": "b" | 11 | differs from the schedule's name
            "payload"          | "func_name"      | 8  | twice, first on line 7
            "sales",           | "sales"          | 9  | column
            """)
    void aMistakeNamesTheFileAndTheLine(String right, String wrong, int line, String message) {
        for (String lineEnd : List.of("\n", "\r\n", "\r")) {
            assertThatThrownBy(() -> read(FILE.replace(right, wrong).replace("\n", lineEnd)))
                    .isInstanceOf(ConfigException.class)
                    .hasMessageStartingWith("site.json: line " + line)
                    .hasMessageContaining(message);
        }
    }

    @Test
    void aFieldThatLooksMisplacedOrMistypedIsKeptWithAWarning() {
        DeploymentFile file = read(FILE.replace("\"payload\"", "\"owner\": 1, \"timezone\": \"CET\", \"paylod\""));

        assertThat(file.series).containsOnlyKeys("nightly");
        assertThat(file.warnings)
                .satisfiesExactly(
                        warning -> assertThat(warning).contains("line 8", "\"timezone\"", "goes in \"gearsloth\""),
                        warning -> assertThat(warning).contains("line 8", "nearest known key is \"payload\""));
    }

    @Test
    void whatScriptsWriteForNothingIsNothing() {
        DeploymentFile file = read("{\"functions\": [], \"schedules\": {\"off\": null}}");

        assertThat(file.policies).isEmpty();
        assertThat(file.series).isEmpty();
    }

    @Test
    void aWholeNumberMayHaveAPoint() {
        assertThat(read(FILE.replace(": 10}", ": 10.0}")).policies.values())
                .extracting(policy -> policy.limits().concurrency())
                .containsExactly(10);
    }

    private static DeploymentFile read(String text) {
        return new DeploymentFile("site.json", text, Clock.systemUTC());
    }
}
