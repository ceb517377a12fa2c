package org.gearsloth.system.admin;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.nio.file.Path;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.concurrent.atomic.AtomicLong;
import org.gearsloth.engine.model.Workload;
import org.gearsloth.store.Query;
import org.gearsloth.store.Row;
import org.gearsloth.system.Calls;
import org.gearsloth.system.Site;
import org.gearsloth.testkit.Await;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.api.parallel.Execution;
import org.junit.jupiter.api.parallel.ExecutionMode;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.openqa.selenium.Keys;

/** The tests take turns with one browser. */
@Execution(ExecutionMode.SAME_THREAD)
class DashboardTest {
    private static final String HOSTILE = "<img src=x onerror=\"document.title='owned'\"></pre><b>&amp;=#%";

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

    @ParameterizedTest
    @EnumSource(names = {"SQLITE", "COMPOSITE"})
    void anOperatorFindsAFailedTaskReadsWhyAndRunsItAgainByKeyboard(Stores store) {
        try (Site site = store.site(dir)) {
            Calls calls = FailedTask.make(site);
            Seed.store(site, Seed.many(2, "later", Seed.HOUR));
            open(site, "");

            browser.awaitText("#total-failed", "Failed 1");
            browser.tabTo("#total-failed");
            browser.press(Keys.ENTER);
            browser.awaitText("#tasks-summary", "1 task");
            assertThat(browser.inSight("#tasks tr"))
                    .singleElement()
                    .asString()
                    .contains(FailedTask.PAYLOAD, FailedTask.ERROR);
            browser.tabTo("#tasks a");
            browser.press(Keys.ENTER);
            browser.awaitText("#errors", FailedTask.ERROR);
            assertThat(browser.texts("#payload, #run")).containsExactly(FailedTask.PAYLOAD, "Retry");
            browser.tabTo("#run");
            browser.press(Keys.ENTER);

            assertThat(calls.await(2).text()).isEqualTo(FailedTask.PAYLOAD);
            browser.awaitText("#tasks-summary", "No tasks");
            browser.script("history.back()");
            browser.awaitText("#detail", FailedTask.ERROR);
            browser.press(Keys.ESCAPE);
            browser.click("#tab-overview");
            browser.awaitText("#total-failed", "Failed 0");
        }
    }

    @Test
    void itShowsCountsTheChartAndTheServersAndRefreshesItself() {
        try (Site site = Stores.SQLITE.site(dir)) {
            site.worker("mail");
            Seed.store(site, Seed.many(3, "mail", Seed.HOUR / 2));
            Seed.store(site, Seed.many(2, "mail", 50 * Seed.HOUR));
            Seed.store(site, Seed.scheduled(Seed.task("sms"), -Seed.HOUR), Seed.running(Seed.task("sms"), null));
            open(site, "");

            browser.awaitText("#functions tr", "mail 1 5 – – –");
            browser.awaitText("#functions tr", "sms no worker 0 – 1 60 min 1");
            browser.awaitText("#chart-summary", "3 tasks in the next 24 hours");
            browser.click("#ranges [value=month]");
            browser.awaitText("#chart-summary", "5 tasks in the next 30 days");
            browser.awaitText("#servers", site.server().address() + " up no injector");
            browser.awaitText("#servers tr", "mail – – 1");

            browser.tabTo("[aria-label='Pause mail']");
            Seed.store(site, Seed.many(1, "added", Seed.HOUR));
            site.server().kill();
            browser.awaitText("#functions tr", "added – 1");
            browser.awaitText("#servers-summary", "0 of 1 up");
            assertThat(browser.hasFocus("[aria-label='Pause mail']")).isTrue();
            assertThat(browser.errors()).isEmpty();
        }
    }

    @Test
    void tasksArePagedSearchedRunAndCancelled() {
        try (Site site = Stores.SQLITE.site(dir)) {
            List<String> ids = Seed.store(site, Seed.many(30, "mail", Seed.HOUR)).stream()
                    .sorted()
                    .toList();
            // A link of release 1.0.
            open(site, "?function=mail&state=scheduled");

            browser.awaitText("#tasks-summary", "Page 1");
            assertThat(browser.texts("#tasks .id")).isEqualTo(ids.subList(0, 25));
            browser.click("#next");
            browser.awaitText("#tasks-summary", "Page 2");
            assertThat(browser.texts("#tasks .id")).isEqualTo(ids.subList(25, 30));

            browser.click("#tasks tr:last-child");
            browser.click("#run");
            browser.awaitText("#toast", "Due now");
            assertThat(site.rows(Query.all().dueUntil(System.currentTimeMillis()), 9))
                    .extracting(Row::id)
                    .containsExactly(ids.get(29));

            browser.press("/", ids.get(3).toUpperCase(Locale.ROOT));
            browser.awaitText("#tasks-summary", "Page 1, 1 task");
            browser.click("#tasks tr");
            browser.click("#cancel");
            assertThat(browser.hasFocus("#keep")).isTrue();
            assertThat(site.stored()).isEqualTo(30);
            browser.click("#agree");
            browser.awaitText("#tasks-summary", "No tasks");
            assertThat(Seed.stored(site)).extracting(Row::id).hasSize(29).doesNotContain(ids.get(3));
        }
    }

    @Test
    void taskTextStaysTextOnAnyScreen() {
        try (Site site = Stores.SQLITE.site(dir)) {
            String wide = "w".repeat(400);
            Seed.store(site, Seed.disabled(Seed.task(HOSTILE).put("payload", HOSTILE), HOSTILE));
            Seed.store(site, Seed.running(Seed.task(wide), wide));
            open(site, "");

            browser.click("#functions [aria-label^='Pause <img']");
            browser.awaitText("#functions", HOSTILE + " paused");
            assertThat(site.ledger().paused()).containsExactly(HOSTILE);
            browser.click("#functions [aria-label^='Resume']");
            browser.awaitText("#toast", "Resumed " + HOSTILE);
            assertThat(site.ledger().paused()).isEmpty();

            String background = "return getComputedStyle(document.body).backgroundColor";
            Object light = browser.script(background);
            browser.emulate(360, 740, "dark");
            assertThat(browser.script(background)).isNotEqualTo(light);
            assertThat((Long) browser.script("return document.documentElement.scrollWidth"))
                    .isLessThanOrEqualTo(360);

            browser.click("#tab-failures");
            browser.awaitText("#failures", HOSTILE);
            browser.click("#failures .count a");
            browser.awaitText("#tasks .payload", HOSTILE);
            assertThat((Long) browser.script("return document.documentElement.scrollWidth"))
                    .isLessThanOrEqualTo(360);
            browser.click("#tasks tr");
            browser.awaitText("#payload", HOSTILE);
            assertThat(browser.texts("#detail-title, #errors pre")).containsExactly(HOSTILE, HOSTILE);
            assertThat(browser.script("return document.querySelectorAll('b, [onerror]').length"))
                    .isEqualTo(0L);
            assertThat(browser.errors()).isEmpty();
            assertThatThrownBy(() -> browser.script("document.body.innerHTML = arguments[0]", HOSTILE))
                    .hasMessageContaining("TrustedHTML");
        }
    }

    @Test
    void itAsksForTheTokenAndSaysWhenItsServerIsGone() {
        try (Site site = Stores.SQLITE.site(dir)) {
            Seed.store(site, Seed.many(1, "mail", Seed.HOUR));
            RunningDashboard dashboard = RunningDashboard.start(site, RunningDashboard.WITH_TOKEN);
            browser.open(dashboard.origin());

            browser.awaitText("#login", "Enter the token");
            browser.press("wrong", Keys.ENTER);
            browser.awaitText("#login", "That token is wrong");
            browser.press(RunningDashboard.TOKEN, Keys.ENTER);
            browser.awaitText("#functions", "mail");

            dashboard.process().kill();
            browser.awaitText("#alerts", "does not answer");
            browser.awaitText("#verdict", "Cannot tell");
        }
    }

    @Test
    void theHistoryHasResultsAndErrorsInOrderUnderLinksThatCanBeShared() {
        try (Site site = Stores.SQLITE.site(dir)) {
            site.start("gearslothd");
            AtomicLong tries = new AtomicLong();
            Calls calls = site.worker("mail", job -> {
                if (tries.incrementAndGet() < 3) {
                    job.raise("Busy, try " + tries);
                } else {
                    job.complete(HOSTILE);
                }
            });
            String id = site.delay("{'func_name':'mail','payload':'to Ann','gearsloth':{'retry_delay':0,'group':'g'}}");
            site.awaitEmpty();
            open(site, "");

            browser.awaitText("#outcome-totals", "1 succeeded");
            browser.click("#outcome-ranges [value=day]");
            assertThat(browser.script("return document.querySelectorAll('#outcomes g').length"))
                    .isEqualTo(25L);
            browser.click("#outcome-totals a");
            browser.awaitText("#tasks tr", "to Ann " + HOSTILE);
            browser.type("#group", "another");
            browser.awaitText("#tasks-summary", "No tasks");
            browser.type("#group", "g");
            browser.type("#search", "BUSY");
            Await.until("the address", () -> browser.url().contains("BUSY"));
            browser.click("#tasks tr");

            browser.open(browser.url());
            browser.awaitText("#result", HOSTILE);
            assertThat(browser.texts("#errors pre"))
                    .satisfiesExactly(
                            first -> assertThat(first).endsWith("Busy, try 1"),
                            second -> assertThat(second).endsWith("Busy, try 2"));
            browser.awaitText("#tasks .id", id);
            assertThat(browser.script("return document.getElementById('search').value"))
                    .isEqualTo("BUSY");
            browser.click("#repeat");
            browser.click("#agree");
            assertThat(calls.await(4).text()).isEqualTo("to Ann");
            assertThat(browser.errors()).isEmpty();
        }
    }

    @Test
    void failuresAreGroupedByCauseAndChangedTogetherAfterACount() {
        try (Site site = Stores.SQLITE.site(dir)) {
            for (int order = 1000; order < 1030; order++) {
                Seed.store(site, Seed.disabled(Seed.task("pay"), "Gateway timeout for order " + order));
            }
            Seed.store(site, Seed.disabled(Seed.task("pay"), "Card declined"));
            Seed.store(site, Seed.many(2, "mail", Seed.HOUR));
            open(site, "?view=failures");

            browser.awaitText("#failures tr:first-child", "30 pay Gateway timeout for order …");
            browser.awaitText("#failures tr:last-child", "1 pay Card declined");
            browser.click("#failures tr");
            browser.click("#retry-all");
            browser.awaitText("#confirm-title", "Retry 30 tasks?");
            browser.click("#keep");
            assertThat(site.ledger().workloads()).extracting(Workload::failed).containsExactly(0L, 31L);
            browser.click("#retry-all");
            browser.click("#agree");
            browser.awaitText("#toast", "Retried 30 tasks");
            assertThat(site.ledger().workloads()).extracting(Workload::failed).containsExactly(0L, 1L);

            browser.click("#tab-tasks");
            browser.click("#phases [href$=waiting]");
            browser.click("#cancel-all");
            browser.awaitText("#confirm-title", "Cancel 30 tasks?");
            browser.click("#agree");
            browser.awaitText("#toast", "Cancelled 30 tasks");
            assertThat(site.stored()).isEqualTo(3);
        }
    }

    @Test
    void aSeriesIsRunNowAndAPolicyIsEdited() {
        try (Site site = Stores.SQLITE.site(dir)) {
            site.start("gearslothd");
            Calls calls = site.worker("report");
            site.delay(
                    "{'func_name':'report','gearsloth':{'key':'yearly','cron':'0 0 1 1 *','timezone':'Asia/Tokyo'}}");
            open(site, "?view=series");

            browser.awaitText("#series tr", "yearly report 0 0 1 1 * Asia/Tokyo in ");
            browser.click("[aria-label='Run yearly now']");
            browser.click("#agree");
            calls.await(1);
            browser.awaitText("#series tr", "succeeded");
            browser.awaitText("#series tr", "Asia/Tokyo in ");

            browser.click("#tab-overview");
            browser.click("#functions .limits a");
            browser.type("[name=concurrency]", "4");
            browser.type("[name=rate]", "often");
            browser.click("#save-policy");
            browser.awaitText("#editor-problem", "must be N/s");
            assertThat(site.ledger().policies().stored()).isEmpty();
            browser.type("[name=rate]", "100/m");
            browser.type("[name='backoff.factor']", "2");
            browser.click("#save-policy");
            browser.awaitText("#policies tr", "Rate 100/m Backoff factor 2");
            assertThat(site.ledger().policies().stored().get("report").limits().concurrency())
                    .isEqualTo(4);

            browser.click("#tab-overview");
            browser.awaitText("#functions .limits", "0 of 4 at once");
            browser.click("#functions .limits a");
            browser.click("#clear-policy");
            browser.click("#save-policy");
            browser.awaitText("#policies-summary", "No function has one");
            assertThat(site.ledger().policies().stored()).isEmpty();
        }
    }

    private static void open(Site site, String query) {
        browser.open(RunningDashboard.start(site, Map.of()).origin() + "/" + query);
    }
}
