package org.gearsloth.system.admin;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.net.Socket;
import java.nio.file.Path;
import java.util.Map;
import org.gearsloth.system.Site;
import org.gearsloth.testkit.Await;
import org.gearsloth.testkit.Child;
import org.gearsloth.testkit.Postgresql;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.api.parallel.Execution;
import org.junit.jupiter.api.parallel.ExecutionMode;

/** The first screen says what is so, also during an outage. Each test needs an installation of its own. */
@Execution(ExecutionMode.SAME_THREAD)
class DashboardOverviewTest {
    private static Browser browser;

    @TempDir
    Path dir;

    @BeforeAll
    static void startBrowser() {
        browser = new Browser();
    }

    @AfterAll
    static void stopBrowser() {
        browser.close();
    }

    @Test
    void whatLiesAheadLeavesOutRetriesAndHasPausedTasksAndEachRunOfASeries() {
        try (Site site = Stores.SQLITE.site(dir)) {
            site.start("gearslothd");
            site.worker("mail", job -> job.raise("Not now"));
            site.await(site.delay("{'func_name':'mail','gearsloth':{'retry_delay':'15m'}}"), "retrying");
            site.delay("{'func_name':'held','after':'210m'}");
            site.delay("{'func_name':'sync','after':'270m','gearsloth':{'every':'1h'}}");
            site.ledger().setPaused("held", true);
            open(site, "");

            browser.awaitText("#total-scheduled", "next in 3 h, but paused");
            browser.awaitText("#chart-summary", "21 tasks in the next 24 hours, 1 of them paused");
        }
    }

    @Test
    void aFrozenWorkerADeadDaemonAndADeadJobServerAreOneProblemEach() throws IOException {
        try (Site site = Stores.SQLITE.site(dir);
                Socket frozen = new Socket("127.0.0.1", site.server().port())) {
            // This worker says CAN_DO, and never asks for a job.
            frozen.getOutputStream().write("\0REQ\0\0\0\1\0\0\0\4mail".getBytes(UTF_8));
            site.server().awaitWorkers("mail");
            Seed.store(site, Seed.many(2, "mail", -Seed.HOUR / 4));
            Child daemon = site.start("gearslothd");
            Await.until("a queued job", () -> site.server().total("mail") == 2);
            open(site, "");

            browser.awaitText("#findings", "with 2 tasks waiting, and no worker takes them");
            assertThat(browser.texts("#verdict, #total-running strong")).containsExactly("0", "1 problem");
            browser.click("#total-waiting");
            browser.awaitText("#tasks-summary", "Page 1, 2 tasks");
            browser.click("#phases [href$=running]");
            browser.awaitText("#tasks-summary", "No tasks");

            browser.click("#tab-overview");
            daemon.kill();
            browser.awaitText("#findings", "No daemon serves any job server");
            assertOnlyAnOutage();
            site.server().kill();
            browser.awaitText("#findings", "Start gearmand");
            assertOnlyAnOutage();
        }
    }

    private static void assertOnlyAnOutage() {
        browser.awaitText("#verdict", "1 problem");
        assertThat(browser.texts("#findings, #functions"))
                .noneMatch(text -> text.contains("workers busy") || text.contains("more workers"));
    }

    @Test
    void itStartsWhileTheDatabaseIsDownAndCountsThatAsAProblem() {
        try (Postgresql database = Postgresql.start();
                Site site = Stores.SQLITE.site(dir).store("postgresql", database.dbopt(database.createDatabase()))) {
            Seed.store(site, Seed.many(1, "mail", Seed.HOUR));
            database.kill();
            open(site, "");

            browser.awaitText("#findings .fault", "Start the database");
            browser.awaitText("#verdict", "2 problems");
            database.restart();
            browser.awaitText("#functions", "mail");
            browser.awaitText("#verdict", "1 problem");

            database.freeze();
            browser.awaitText("#findings .fault", "database");
            database.thaw();
        }
    }

    private static void open(Site site, String query) {
        browser.open(RunningDashboard.start(site, Map.of()).origin() + "/" + query);
    }
}
