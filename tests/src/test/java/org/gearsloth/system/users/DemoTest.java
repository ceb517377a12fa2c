package org.gearsloth.system.users;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Path;
import java.util.Map;
import org.gearsloth.system.Site;
import org.gearsloth.testkit.Child;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** What {@code make demo} shows. */
class DemoTest {
    @TempDir
    Path dir;

    @Test
    void showsDelaysARetryALimitAWorkflowAndTheHistoryAndLeavesNothing() {
        Child demo = Child.run(
                dir,
                Map.of("TMPDIR", dir.toString()),
                Site.ROOT.resolve("scripts/demo").toString());

        assertThat(demo.awaitExit()).as("%s", demo).isZero();
        assertThat(demo.out())
                .contains("hello, Ada", "hello, Bob")
                .containsSubsequence("order-17 fails", "charged order-17")
                .containsSubsequence("FUNCTION", "--rate 2/s", "mailed customer 1", "mailed customer 4")
                .containsSubsequence("charged order-18", "invoice for order-18", "mailed [\"INV-7\",\"reserved\"]")
                .containsPattern("succeeded +charge .* 2 +paid");
        assertThat(demo.out()
                        .lines()
                        .dropWhile(line -> !line.equals("$ gearsloth history"))
                        .filter(line -> line.contains(" succeeded ")))
                .hasSize(12);
        assertThat(dir).isEmptyDirectory();
    }
}
