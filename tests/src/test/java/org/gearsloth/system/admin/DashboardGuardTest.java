package org.gearsloth.system.admin;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.gearsloth.store.Row;
import org.gearsloth.system.Site;
import org.gearsloth.testkit.Await;
import org.gearsloth.testkit.Ports;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class DashboardGuardTest {
    @TempDir
    Path dir;

    @Test
    void onlyAPostFromItsOwnPageChangesAnything() {
        try (Site site = Stores.SQLITE.site(dir)) {
            Row row = Seed.scheduled(Seed.task("mail"), Seed.HOUR);
            Seed.store(site, row);
            site.ledger().setPaused("held", true);
            RunningDashboard dashboard = RunningDashboard.start(site, Map.of());
            String own = "Origin: " + dashboard.origin();

            for (String change : List.of(
                    "run?id=" + row.id(),
                    "cancel?id=" + row.id(),
                    "pause?function=mail",
                    "resume?function=held",
                    "bulk?action=cancel",
                    "policy?function=mail&concurrency=1",
                    "repeat?id=" + row.id())) {
                String path = " /api/" + change;
                assertThat(dashboard.send("GET" + path, own).status()).isEqualTo(405);
                assertThat(dashboard.send("HEAD" + path, own).status()).isEqualTo(405);
                assertThat(dashboard.send("POST" + path).status()).isEqualTo(403);
                for (String origin : List.of(
                        "null", "http://other.test", "http://127.0.0.1:1", dashboard.origin() + ".other.test")) {
                    assertThat(dashboard
                                    .send("POST" + path, "Origin: " + origin)
                                    .status())
                            .as(origin)
                            .isEqualTo(403);
                }
                assertThat(dashboard
                                .send("POST" + path, "Host: other.test", "Origin: http://other.test")
                                .status())
                        .isEqualTo(403);
            }
            for (String page : List.of(
                    "/",
                    "/api/overview",
                    "/api/tasks",
                    "/api/history",
                    "/api/failures",
                    "/api/search?search=mail",
                    "/api/again?ids=" + row.id(),
                    "/api/groups?function=mail",
                    "/api/series",
                    "/api/policies",
                    "/api/count?action=cancel",
                    "/api/task?id=" + row.id())) {
                assertThat(dashboard.send("GET " + page).status()).isEqualTo(200);
            }
            assertThat(Seed.stored(site)).extracting(Row::progress).containsExactly(row.progress());
            assertThat(site.ledger().paused()).containsExactly("held");
            assertThat(site.ledger().policies().stored()).isEmpty();
            Await.until(
                    "the counts of release 1.0",
                    () -> dashboard.send("GET /api/overview").body().contains("\"counts\":{\"scheduled\":1,"));

            assertThat(dashboard.send("POST /api/cancel?id=" + row.id(), own).status())
                    .isEqualTo(200);
            assertThat(site.stored()).isZero();
            assertThat(dashboard.process().terminate()).isZero();
        }
    }

    @Test
    void itAnswersOnlyToItsOwnNamesAndUnderAStrictPolicy() {
        try (Site site = Stores.SQLITE.site(dir)) {
            RunningDashboard dashboard = RunningDashboard.start(site, Map.of(), "--allow-host", "ops.test");

            for (String host : List.of("localhost:8000", "[::1]:8000", "OPS.test")) {
                assertThat(dashboard.send("GET /api/tasks", "Host: " + host).status())
                        .as(host)
                        .isEqualTo(200);
            }
            for (String host : List.of("other.test", "localhost.other.test", "127.0.0.1.other.test", "")) {
                assertThat(dashboard.send("GET /api/tasks", "Host: " + host).status())
                        .as(host)
                        .isEqualTo(403);
            }
            assertThat(dashboard
                            .send("GET /api/tasks", "Sec-Fetch-Site: cross-site")
                            .status())
                    .isEqualTo(403);
            // This is what nginx sends with "Host $host" when it listens on another port than the default.
            RunningDashboard.Answer proxied =
                    dashboard.send("POST /api/pause?function=mail", "Host: ops.test", "Origin: https://ops.test:8443");
            assertThat(proxied.status()).isEqualTo(403);
            assertThat(proxied.body()).contains("its Host header is ops.test", "with its port");
            assertThat(dashboard.send("GET /").head())
                    .contains("default-src 'none'", "script-src 'self'", "frame-ancestors 'none'", "nosniff")
                    .doesNotContain("unsafe");

            for (String missing : List.of("/Guard.class", "/../dashboard/main.js", "/api/task?id=none")) {
                assertThat(dashboard.send("GET " + missing).status())
                        .as(missing)
                        .isEqualTo(404);
            }
            for (String bad : List.of(
                    "/api/task",
                    "/api/tasks?state=done",
                    "/api/history?phase=done",
                    "/api/count?action=burn",
                    "/api/tasks?after=x",
                    "/api/tasks?rows=-1",
                    "/api/tasks?search=%")) {
                assertThat(dashboard.send("GET " + bad).status()).as(bad).isEqualTo(400);
            }
            assertThat(dashboard.process().err()).isEmpty();
        }
    }

    @Test
    void anyAddressButLoopbackNeedsAToken() throws IOException {
        try (Site site = Stores.SQLITE.site(dir)) {
            Operator operator = new Operator(site);
            assertThat(operator.exits(2, "dashboard", "--listen", "0.0.0.0:" + Ports.free())
                            .err())
                    .contains("requires a token");

            Files.writeString(dir.resolve("token"), RunningDashboard.TOKEN + "\n");
            RunningDashboard dashboard = RunningDashboard.start(site, Map.of(), "--token-file", "token");
            String right = "Authorization: Bearer " + RunningDashboard.TOKEN;
            assertThat(dashboard.send("GET /api/overview").status()).isEqualTo(401);
            assertThat(dashboard.send("GET /api/tasks", right + "x").status()).isEqualTo(401);
            assertThat(dashboard
                            .send("POST /api/pause?function=mail", "Origin: " + dashboard.origin())
                            .status())
                    .isEqualTo(401);
            assertThat(dashboard.send("GET /api/tasks", right).status()).isEqualTo(200);
            assertThat(site.ledger().paused()).isEmpty();
        }
    }
}
