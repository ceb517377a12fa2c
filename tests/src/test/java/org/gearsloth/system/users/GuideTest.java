package org.gearsloth.system.users;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.gearsloth.system.Database;
import org.gearsloth.system.Site;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Types what a newcomer types: the README's example, and docs/guide.md from the build on. */
class GuideTest {
    private static final Page GUIDE = Page.named("guide.md");

    @TempDir
    Path dir;

    @Test
    void theReadmesExampleShouts() throws IOException {
        try (Site site = new Site(dir, Database.SQLITE)) {
            Files.createSymbolicLink(dir.resolve("bin"), Site.BIN);

            assertThat(new UserShell(site).run(Page.named("../README.md").code("Gearsloth", "sh")))
                    .contains("\"result\":\"HELLO\"");
        }
    }

    @Test
    void theGuideLeadsToAWorkflow() throws IOException {
        try (Site site = new Site(dir, Database.SQLITE)) {
            UserShell shell = new UserShell(site);
            shell.startDaemon(sh("Start the daemon"));

            assertThat(shell.run(sh("Bound the retries"))).contains("--deliveries 10");
            assertThat(shell.run(sh("A delayed task"))).contains("\"phase\":\"succeeded\"", "\"result\":\"HELLO\"");
            assertThat(shell.run(sh("A retry"))).contains("\"phase\":\"failed\"", "\"deliveries\":3", "bank is down");
            assertThat(shell.run(sh("Trying it again"))).contains("\"phase\":\"succeeded\"", "paid");
            assertThat(shell.run(sh("A schedule"))).contains("0 7 * * *", "Europe/Helsinki");
            shell.run(sh("Running it now"));
            assertThat(shell.run(sh("A workflow")))
                    .contains("\"steps\":{\"total\":3,\"succeeded\":3,\"failed\":0}")
                    .containsSubsequence("charge", "shout", "shout");
            assertThat(shell.run(sh("Look around, and stop")))
                    .contains("GOOD MORNING", "PAID", "THANK YOU")
                    .doesNotContain("FAULT");
        }
    }

    private static String sh(String heading) {
        return GUIDE.code(heading, "sh");
    }
}
