package org.gearsloth.system.admin;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Path;
import org.gearsloth.store.Query;
import org.gearsloth.store.State;
import org.gearsloth.system.Calls;
import org.gearsloth.system.Site;
import org.gearsloth.task.internal.TaskRef;
import org.gearsloth.testkit.Await;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.api.parallel.Execution;
import org.junit.jupiter.api.parallel.ExecutionMode;

/** A button changes what its reader chose, and nothing else. */
@Execution(ExecutionMode.SAME_THREAD)
class DashboardChangesTest {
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
    void everyCauseIsCountedAndSelectsExactlyItsTasks() {
        Seed.store(site, Seed.undelivered(400, "mail", "connection timed out"));
        Seed.store(site, Seed.undelivered(225, "mail", "550 no such user"));
        Browser browser = rig.open("?view=failures");

        browser.awaitText("#failures tr", "225 mail Could not deliver to …: 550 no such user");
        browser.awaitText("#failures tr", "400 mail Could not deliver to …: connection timed out");
        browser.click("#failures tr:first-child");
        browser.click("#retry-all");
        browser.awaitText("#confirm-title", "Retry 400 tasks?");
        browser.click("#agree");
        browser.awaitText("#toast", "Retried 400 tasks");

        assertThat(site.rows(
                        Query.all().ofFunction("mail").inStates(State.DISABLED).containing("550"), 999))
                .hasSize(225);
    }

    @Test
    void aFilterThatWasTypedAMomentAgoCounts() {
        Seed.store(site, Seed.many(2, "typed", Seed.HOUR));
        Seed.store(site, Seed.many(3, "spared", Seed.HOUR));
        Browser browser = rig.open("?view=tasks");
        browser.awaitText("#tasks-summary", "Page 1");

        // One script does both, so that no timer of the page can run in between.
        browser.script("""
                const field = document.getElementById('function');
                field.value = 'typed ';
                field.dispatchEvent(new Event('input', {bubbles: true}));
                document.getElementById('cancel-all').click();""");
        browser.awaitText("#confirm", "Cancel 2 tasks? The filter: function “typed”");
        browser.click("#agree");

        browser.awaitText("#toast", "Cancelled 2 tasks");
        assertThat(rig.rows("spared")).hasSize(3);
    }

    @Test
    void runningASeriesOrItsRecordMakesOneRunAndLeavesItsScheduleAlone() {
        Calls calls = site.worker("report");
        String id = site.delay(
                "{'func_name':'report','at':'2090-03-01T00:00:00Z','gearsloth':{'key':'march','cron':'0 3 * * *'}}");
        long due = rig.rows("report").get(0).progress().due();
        Browser browser = rig.open("?view=series");

        browser.click("[aria-label='Run march now']");
        browser.click("#agree");
        calls.await(1);
        browser.awaitText("#series tr", "succeeded");
        assertThat(rig.rows("report")).extracting(row -> row.progress().due()).containsExactly(due);

        site.ledger().cancel(new TaskRef.ById(id));
        rig.open("?task=" + id).click("#repeat");
        browser.awaitText("#confirm-text", "The series stays ended");
        browser.click("#agree");
        calls.await(2);
        Await.until("the end of the copy", () -> rig.rows("report").isEmpty());
    }

    @Test
    void backWithAQuestionOpenMeansNo() {
        Seed.store(site, Seed.many(1, "kept", Seed.HOUR));
        Browser browser = rig.open("?view=tasks&function=kept");
        browser.click("#tasks tr");
        browser.click("#cancel");
        browser.awaitText("#confirm-title", "Cancel this task?");

        browser.script("history.back()");

        Await.until("the question to go", () -> browser.texts("dialog").isEmpty());
        assertThat(
                        browser.script(
                                "return performance.getEntriesByType('resource').some(call => call.name.includes('api/cancel'))"))
                .isEqualTo(false);
        assertThat(rig.rows("kept")).hasSize(1);
    }

    @Test
    void runAgainIsNotOfferedWhereItWouldBeRefused() {
        site.worker("large");
        String cut = site.delay("{'func_name':'large','payload':'" + "x".repeat(70_000) + "'}");
        String keyed = site.delay("{'func_name':'large','gearsloth':{'key':'reused'}}");
        site.await(cut, "succeeded");
        site.await(keyed, "succeeded");
        String holder = site.delay("{'func_name':'large','after':3600,'gearsloth':{'key':'reused'}}");

        rig.open("?task=" + cut)
                .awaitText("#detail-actions", "It cannot run again: its record keeps only the first 64 KiB");
        assertThat(rig.browser().texts("#repeat")).isEmpty();
        rig.open("?task=" + keyed).awaitText("#detail-actions", "its key now belongs to task " + holder);
        assertThat(rig.browser().texts("#repeat")).isEmpty();
    }

    @Test
    void emptyingOneSettingRemovesNoOther() {
        rig.setPolicy("sms", "{'rate':'5/s','burst':3,'backoff':{'factor':3,'max':'1h'}}");
        Browser browser = rig.open("?view=policies&edit=sms");

        browser.type("[name='backoff.factor']", "");
        browser.type("[name=rate]", "");
        browser.click("#save-policy");
        browser.awaitText("#editor-problem", "Burst needs a rate");
        browser.type("[name=rate]", "6/s");
        browser.click("#save-policy");

        browser.awaitText("#toast", "Saved the policy of sms");
        assertThat(policy("sms")).isEqualTo("{'rate':'6/s','burst':3,'backoff':{'max':'1h'}}");
    }

    @Test
    void aNameThatIsTypedLastAndWithASpaceKeepsWhatWasTypedAndWhatWasStored() {
        rig.setPolicy("push", "{'rate':'5/s'}");
        Browser browser = rig.open("?view=policies&add=1");

        browser.type("[name=concurrency]", "7");
        browser.type("[name=function]", "push ");
        browser.awaitText("#editor-note", "push has a policy already");
        browser.click("#save-policy");

        browser.awaitText("#toast", "Saved the policy of push");
        assertThat(policy("push")).isEqualTo("{'rate':'5/s','concurrency':7}");
        assertThat(site.ledger().policies().stored()).doesNotContainKey("push ");
    }

    @Test
    void groupSettingsAndTheDefaultPolicyAreEdited() {
        Browser browser = rig.open("?view=policies&edit=hook");
        browser.type("[name=group_rate]", "5/s");
        browser.type("[name=group_concurrency]", "2");
        browser.choose("[name=ordered]", "true");
        browser.click("#save-policy");
        browser.awaitText("#editor-problem", "group_concurrency");
        assertThat(site.ledger().policies().stored()).doesNotContainKey("hook");
        browser.type("[name=group_concurrency]", "");
        browser.click("#save-policy");
        browser.awaitText("#policies tr", "hook Group rate 5/s Ordered yes");

        browser.click("#default-policy");
        browser.type("[name=deliveries]", "12");
        assertThat(browser.texts("[name=concurrency]")).isEmpty();
        browser.click("#save-policy");
        browser.awaitText("#policies tr", "Every function Deliveries 12");
        assertThat(policy("")).isEqualTo("{'runner_retry_count':12}");
    }

    private static String policy(String function) {
        return site.ledger().policies().stored().get(function).json().replace('"', '\'');
    }
}
