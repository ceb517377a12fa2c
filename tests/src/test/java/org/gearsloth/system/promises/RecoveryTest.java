package org.gearsloth.system.promises;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.function.IntSupplier;
import org.gearsloth.engine.delivery.Protocol;
import org.gearsloth.system.Calls;
import org.gearsloth.system.Database;
import org.gearsloth.system.Site;
import org.gearsloth.testkit.Await;
import org.gearsloth.testkit.Child;
import org.gearsloth.testkit.Gearmand;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Promise 16, at the default timeout of 1,000 s, which no test could wait out. */
class RecoveryTest {
    @TempDir
    Path dir;

    @ParameterizedTest
    @ValueSource(booleans = {true, false})
    void anOrderlyRebootSpendsNoDelivery(boolean serverFirst) {
        try (Site site = new Site(dir, Database.SQLITE)) {
            Stored.fill(site, 50, "'func_name':'f','runner_retry_count':1");
            Child daemon = site.start("gearslothd");
            Await.until("a queued job", () -> site.server().total("f") == 1);

            if (serverFirst) {
                site.server().kill();
            }
            assertThat(daemon.terminate()).isZero();
            site.server().restart();
            site.start("gearslothd");

            new RollCall(site, "f", 50).assertEachRunsOnce(site);
        }
    }

    @ParameterizedTest
    @EnumSource
    void whatAKilledJobServerHeldIsSentAgain(Database database) {
        try (Site site = new Site(dir, database)) {
            Stored.fill(site, 50, "'func_name':'f','runner_retry_count':1");
            site.start("gearslothd");
            Await.until("a queued job", () -> site.server().total("f") == 1);

            site.server().restart();

            new RollCall(site, "f", 50).assertEachRunsOnce(site);
        }
    }

    @Test
    void ejectorsThatAreAwayForLongerThanTheTimeoutRepeatNothing() {
        try (Site site = new Site(dir, Database.SQLITE)) {
            Stored.fill(site, 20, "'func_name':'f','runner_retry_timeout':1");
            Calls calls = site.worker("f");
            site.start("gearslothd", "-irc");
            calls.await(20);

            // By the time that this one runs, an audit would have given the others up for lost.
            site.delay("{'func_name':'f','after':7}");
            calls.await(21);
            site.start("gearsloth-ejector");

            site.awaitEmpty();
            assertThat(calls.texts()).hasSize(21).doesNotHaveDuplicates();
        }
    }

    @ParameterizedTest
    @EnumSource
    void outcomesThatAKilledJobServerHeldRepeatNothing(Database database) {
        try (Site site = new Site(dir, database)) {
            Stored.fill(site, 50, "'func_name':'f'");
            RollCall worker = new RollCall(site, "f", 50);
            site.start("gearslothd", "-irc");
            Await.until("the outcomes", () -> site.server().total(Protocol.REPORTS) == 50);

            site.server().restart();
            site.start("gearsloth-ejector");

            worker.assertEachRunsOnce(site);
        }
    }

    @Test
    void outcomesMoveOutOfAJobServerThatHangs() {
        try (Site site = new Site(dir, Database.SQLITE)) {
            Gearmand other = site.own(Gearmand.start());
            Stored.fill(site, 50, "'func_name':'f'");
            RollCall worker = new RollCall(site, "f", 50);
            site.start("gearslothd", "-irc", other.address().toString());
            IntSupplier outcomes =
                    () -> other.total(Protocol.REPORTS) + site.server().total(Protocol.REPORTS);
            Await.until("the outcomes", () -> outcomes.getAsInt() >= 50);
            // By the time that this one ends, the controller has heard that the servers have the others.
            site.worker("later");
            site.delay("{'func_name':'later','after':1}");
            Await.until("a later outcome", () -> outcomes.getAsInt() > 50);

            (other.total(Protocol.REPORTS) >= 25 ? other : site.server()).freeze();
            site.start("gearsloth-ejector", other.address().toString());

            worker.assertEachRunsOnce(site);
        }
    }

    @Test
    void aRunnerLeavesAloneWhatItsPeerHasOnAJobServerOfItsOwn() {
        try (Site site = new Site(dir, Database.SQLITE)) {
            site.start("gearslothd");
            Calls calls = site.worker("f", job -> {});
            String id = site.delay("{'func_name':'f'}");
            calls.await(1);
            Gearmand other = site.own(Gearmand.start());
            Calls elsewhere = site.worker(other, "f", job -> job.complete());
            List<String> arguments = new ArrayList<>(site.storeFlags());
            arguments.add(other.address().toString());
            Site.awaitStart(site.launch(Map.of(), "gearslothd", arguments));

            Calls later = site.worker("later");
            site.worker(other, "later", job -> job.complete());
            site.await(site.delay("{'func_name':'later','after':8}"), "succeeded");

            assertThat(later.size()).isLessThanOrEqualTo(1);
            assertThat(site.await(id, "running").get("deliveries").getAsInt()).isOne();
            assertThat(calls.size() + elsewhere.size()).isOne();
        }
    }
}
