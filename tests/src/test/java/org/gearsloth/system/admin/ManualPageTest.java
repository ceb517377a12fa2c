package org.gearsloth.system.admin;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Path;
import org.gearsloth.system.Site;
import org.gearsloth.testkit.Child;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** The manual pages, which are made from each subcommand's help. */
class ManualPageTest {
    @TempDir
    Path dir;

    @ParameterizedTest
    @CsvSource({"submit, --remember DURATION", "retry, --workflow ID", "policy, --group-rate N/UNIT"})
    void eachOptionIsAnEntryWithItsMeaningApart(String subcommand, String option) {
        String script = "\"$0\" \"$1\" --help | awk -f \"$2\"";
        String converter = Site.ROOT.resolve("packaging/manual.awk").toString();
        Child page =
                Child.run(dir, Site.homeIn(dir), "sh", "-c", script, Site.BIN + "/gearsloth", subcommand, converter);

        assertThat(Operator.ended(0, page).out().lines().filter(line -> line.startsWith("\\fB")))
                .contains("\\fB" + option.replace("-", "\\-") + "\\fR")
                .noneMatch(entry -> entry.matches(".* [a-z].*"));
    }
}
