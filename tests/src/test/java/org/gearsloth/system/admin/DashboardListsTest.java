package org.gearsloth.system.admin;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.gearsloth.store.Query;
import org.gearsloth.store.Row;
import org.gearsloth.system.Site;
import org.gearsloth.task.internal.TaskRef;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.api.parallel.Execution;
import org.junit.jupiter.api.parallel.ExecutionMode;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** Paging, the search and a change to many tasks, through the page and on each store. */
@Execution(ExecutionMode.SAME_THREAD)
class DashboardListsTest {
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
    @EnumSource
    void listsArePagedSearchedAndChangedOnEachStore(Stores store) {
        try (Site site = store.site(dir)) {
            List<String> ids = Seed.store(site, Seed.many(30, "mail", Seed.HOUR)).stream()
                    .sorted()
                    .toList();
            open(site, "?view=tasks");

            aPageShowsNoTaskTwiceAndOutlastsAReloadAndBack(site, ids);
            oneSearchReadsPayloadsAndResults(site);
            aChangeSparesTheTasksThatCameAfterItsCount(site);
            assertThat(browser.errors()).isEmpty();
        }
    }

    private static void aPageShowsNoTaskTwiceAndOutlastsAReloadAndBack(Site site, List<String> ids) {
        browser.awaitText("#tasks-summary", "Page 1, 25 tasks");
        // Sending a task moves it to a later place in the list, as this does.
        browser.script("Object.defineProperty(document, 'hidden', {value: true, configurable: true})");
        site.ledger().reschedule(new TaskRef.ById(ids.get(0)), System.currentTimeMillis() + 2 * Seed.HOUR);
        browser.script("delete document.hidden; document.getElementById('next').click()");
        browser.awaitText("#tasks-summary", "Page 2");
        assertThat(browser.texts("#tasks .id")).isEqualTo(ids.subList(25, 30));

        browser.reload();
        browser.awaitText("#tasks-summary", "Page 2, 5 tasks");
        browser.click("#tab-history");
        browser.awaitText("#tasks-summary", "No tasks");
        browser.script("history.back()");
        browser.awaitText("#tasks-summary", "Page 2, 5 tasks");
        browser.click("#previous");
        browser.awaitText("#tasks-summary", "Page 1, 25 tasks");
    }

    private static void oneSearchReadsPayloadsAndResults(Site site) {
        List<String> live = Seed.store(site, Seed.scheduled(Seed.task("sms").put("payload", "to Ann Lee"), Seed.HOUR));
        List<String> ended = Seed.record(
                site, Seed.succeeded("sms", "for ann lee", "sent"), Seed.succeeded("sms", "", "ANN LEE has it"));

        browser.type("#search", " Ann Lee ");

        browser.awaitText("#tasks-summary", "Page 1, 3 tasks");
        assertThat(browser.texts("#tasks .id")).containsExactly(ended.get(1), ended.get(0), live.get(0));
        browser.awaitText("#coverage", "Not read: payloads in Base64");
    }

    private static void aChangeSparesTheTasksThatCameAfterItsCount(Site site) {
        Seed.store(site, Seed.many(5, "push", Seed.HOUR));
        browser.click("#tab-tasks");
        browser.type("#function", "push");
        browser.click("#cancel-all");
        browser.awaitText("#confirm-title", "Cancel 5 tasks?");
        List<String> late = Seed.store(site, Seed.many(40, "push", Seed.HOUR));

        browser.click("#agree");

        browser.awaitText("#toast", "Cancelled 5 tasks");
        assertThat(site.rows(Query.all().ofFunction("push"), 99))
                .extracting(Row::id)
                .containsExactlyInAnyOrderElementsOf(late);
    }

    private static void open(Site site, String query) {
        browser.open(RunningDashboard.start(site, Map.of()).origin() + "/" + query);
    }
}
