package org.gearsloth.system.admin;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Path;
import java.util.Collections;
import java.util.List;
import java.util.concurrent.atomic.AtomicBoolean;
import org.gearsloth.system.Calls;
import org.gearsloth.system.Site;
import org.gearsloth.testkit.Await;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.api.parallel.Execution;
import org.junit.jupiter.api.parallel.ExecutionMode;

/** The page shows workflows, groups, series and retries as they are. */
@Execution(ExecutionMode.SAME_THREAD)
class DashboardViewsTest {
    private static Site site;
    private static DashboardRig rig;

    @BeforeAll
    static void start(@TempDir Path dir) {
        site = Stores.SQLITE.site(dir);
        rig = DashboardRig.on(site);
    }

    @AfterAll
    static void stop() {
        site.close();
    }

    @Test
    void aFailedWorkflowShowsItsStepsAndGoesOnFromThere() {
        AtomicBoolean mended = new AtomicBoolean();
        Calls charges = site.worker("charge");
        site.worker("invoice");
        site.worker("stock", job -> {
            if (mended.get()) {
                job.complete();
            } else {
                job.raise("Out of stock");
            }
        });
        Calls shipments = site.worker("ship", job -> {});
        String id = site.delay("{'func_name':'order','gearsloth':{'deliveries':1,'steps':[{'func_name':'charge'},"
                + "[{'func_name':'invoice'},{'func_name':'stock'}],{'func_name':'ship'}]}}");
        site.await(id, "failed");
        Browser browser = rig.open("");

        browser.click("#findings [href*='function=order']");
        browser.click("#tasks tr");
        browser.awaitText("#steps h3", "2 of 4 succeeded, 1 failed");
        assertThat(browser.texts("#steps li"))
                .containsExactly(
                        "[0] charge succeeded",
                        "[1][0] invoice succeeded",
                        "[1][1] stock failed Out of stock",
                        "[2] ship not started");
        assertThat(browser.script(
                        "return [...document.querySelectorAll('#steps rect')].map(part => part.getAttribute('width'))"))
                .isEqualTo(List.of("50%", "25%"));
        browser.click("#steps li:nth-child(3) a");
        browser.awaitText("#detail-title", "stock");
        browser.click("#workflow");
        browser.awaitText("#detail-title", "order");

        mended.set(true);
        browser.click("#run");
        shipments.await(1).job().sendStatus(3, 12);
        browser.click("#phases [href$=running]");
        browser.awaitText("#tasks tr", "order running 3 of 4");
        browser.click("#tasks tr");
        browser.awaitText("#steps li", "ship 25% running");
        assertThat(charges.size()).isEqualTo(1);

        rig.open("").awaitText("#functions tr", "order 0 – – – 1");
        assertThat(browser.errors()).isEmpty();
    }

    @Test
    void aLargeWorkflowIsShownAFewStepsAtATime() {
        site.ledger().setPaused("chunk", true);
        String chunks = String.join(",", Collections.nCopies(1010, "{'func_name':'chunk'}"));
        String id = site.delay("{'func_name':'export','gearsloth':{'steps':[[" + chunks + "]]}}");
        Browser browser = rig.open("?task=" + id);

        browser.awaitText("#steps .turning", "20 of 1,010 are shown");
        browser.click("#steps [data-key='All steps']");
        browser.awaitText("#steps .turning", "1 to 50 of 1,010");
        browser.click("#steps [data-key=Next]");
        browser.awaitText("#steps .turning", "51 to 100 of 1,010");
        assertThat(browser.texts("#steps li")).hasSize(50).first().isEqualTo("[0][50] chunk waiting: paused");
    }

    @Test
    void aNestedWorkflowShowsAFewStepsAndNoneOnceItHasSucceeded() {
        site.worker("done");
        site.ledger().setPaused("held", true);
        String held = String.join(",", Collections.nCopies(8, "{'func_name':'held'}"));
        String id = site.delay("{'func_name':'outer','gearsloth':{'steps':["
                + "{'func_name':'first','gearsloth':{'steps':[{'func_name':'done'}]}},"
                + "{'func_name':'second','gearsloth':{'steps':[[" + held + "]]}}]}}");

        rig.open("?task=" + id).awaitText("#steps", "and 3 more steps");

        assertThat(rig.browser().texts("#steps li > p"))
                .hasSize(8)
                .startsWith("[0] first 1 of 1 succeeded", "[1] second 0 of 8 running", "[0][0] held waiting: paused");
    }

    @Test
    void aFunctionsGroupsSayWhatHoldsThemAndCanBePaused() {
        rig.setPolicy("hook", "{'ordered':true}");
        Calls calls = site.worker("hook", job -> {});
        String first = site.delay("{'func_name':'hook','gearsloth':{'group':'acme'}}");
        for (String group : List.of("acme", "acme", "acme", "bolt", "bolt")) {
            site.delay("{'func_name':'hook','gearsloth':{'group':'" + group + "'}}");
        }
        calls.await(2);
        Browser browser = rig.open("?view=tasks&function=hook");

        browser.awaitText("#groups tr:first-child", "acme 3 ");
        browser.awaitText("#groups tr:first-child", "the group’s order, behind " + first);
        browser.awaitText("#groups tr:last-child", "bolt 1 ");
        browser.click("[aria-label='Pause group bolt of hook']");
        browser.awaitText("#groups tr:last-child", "the group’s pause Resume");
        assertThat(site.ledger().policies().pausedGroups("hook")).containsExactly("bolt");
        assertThat(site.ledger().paused()).doesNotContain("hook");
        assertThat(browser.errors()).isEmpty();
    }

    @Test
    void aTaskThatWasRetriedIsNeverShownAsCancelledAndItsFindingGoes() {
        AtomicBoolean mended = new AtomicBoolean();
        site.worker("sync", job -> {
            if (mended.get()) {
                job.complete();
            } else {
                job.raise("Not now");
            }
        });
        String id = site.delay("{'func_name':'sync','gearsloth':{'retry_delay':'1h'}}");
        site.await(id, "retrying");
        mended.set(true);
        Browser browser = rig.open("");
        browser.awaitText("#findings li", "sync Some tries fail: 1 task");

        rig.open("?task=" + id).click("#run");
        Await.until(
                "the finding to go",
                () -> !String.join("", browser.texts("#findings")).contains("sync"));

        rig.open("?view=history&function=sync&task=" + id).awaitText("#detail-body", "retried as");
        browser.awaitText("#tasks tr", "retried as");
        assertThat(browser.texts("#tasks tr, #detail-body")).noneMatch(text -> text.contains("cancelled"));
        browser.click("#detail .continuation");
        browser.awaitText("#detail-body", "Phase succeeded");
    }

    @Test
    void aFunctionWithNoHistoryThatAlwaysFailsHasAFinding() {
        rig.setPolicy("quiet", "{'history':false,'deliveries':1}");
        site.worker("quiet", job -> job.raise("Disk full"));
        for (int i = 0; i < 3; i++) {
            site.delay("{'func_name':'quiet'}");
        }

        rig.open("").awaitText("#findings li:has([href$=quiet])", "Disk full");
    }

    @Test
    void aSearchThatIsSlowKeepsThePhasesOfItsMatchesTrue() {
        site.ledger().setPaused("slow", true);
        site.worker("slow");
        site.delay("{'func_name':'slow','payload':'needle'}");
        Browser browser = rig.open("?view=tasks&function=slow");
        // The first search takes as long as in a large store, and no later one ever ends.
        browser.script("""
                const plain = window.fetch;
                let searches = 0;
                const hold = () => new Promise(resolve => searches++ || setTimeout(resolve, 350));
                window.fetch = (url, options) =>
                  url.includes('search=') && !url.includes('ids=') ? hold().then(() => plain(url, options)) : plain(url, options);
                const field = document.getElementById('search');
                field.value = 'needle';
                field.dispatchEvent(new Event('input', {bubbles: true}));""");
        browser.awaitText("#coverage", "Searched");
        browser.awaitText("#tasks .phase", "waiting");

        site.ledger().setPaused("slow", false);

        browser.awaitText("#tasks .phase", "succeeded");
    }

    @Test
    void aLongResultLeavesThePayloadInSight() {
        String id = Seed.record(site, Seed.succeeded("render", "page 7", "line\n".repeat(5000)))
                .get(0);

        rig.open("?task=" + id).awaitText("#result", "line");

        assertThat(rig.browser().inSight("#payload")).containsExactly("page 7");
    }

    @Test
    void aSeriesHasItsTimesInItsOwnZoneAndLabelsOnAPhone() {
        String id = site.delay("{'func_name':'close','at':'2090-01-01T00:00:00Z',"
                + "'gearsloth':{'key':'books','cron':'45 17 * * * America/Chicago'}}");
        Browser browser = rig.open("?view=series");
        browser.emulate(360, 740, "light");

        browser.awaitText("#series [data-label='Next run']", "17:45 CST");
        browser.awaitText("#series [data-label=Schedule]", "America/Chicago");
        assertThat(
                        browser.script(
                                "return getComputedStyle(document.querySelector('#series [data-label^=Next]'), '::before').content"))
                .isEqualTo("\"Next run\"");
        rig.open("?task=" + id).awaitText("#detail-body", "17:45 CST");
    }
}
