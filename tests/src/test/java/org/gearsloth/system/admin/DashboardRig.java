package org.gearsloth.system.admin;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.util.List;
import java.util.Map;
import org.gearsloth.engine.policy.Policy;
import org.gearsloth.engine.storage.PolicyCache;
import org.gearsloth.store.Query;
import org.gearsloth.store.Row;
import org.gearsloth.system.Site;
import org.gearsloth.task.internal.json.Json;
import org.gearsloth.testkit.Await;

/** A daemon, a dashboard and a browser that a class of tests shares. Each test keeps to functions of its own. */
record DashboardRig(Site site, RunningDashboard dashboard, Browser browser) {
    /** Closing the site ends them all. */
    static DashboardRig on(Site site) {
        site.start("gearslothd");
        return new DashboardRig(site, RunningDashboard.start(site, Map.of()), site.own(new Browser()));
    }

    Browser open(String query) {
        browser.open(dashboard.origin() + "/" + query);
        return browser;
    }

    /** Returns, as the command does, once the daemon's cached policies are too old to be used. */
    void setPolicy(String function, String json) {
        site.ledger()
                .setPolicy(
                        function,
                        Policy.parse(Json.parse(json.replace('\'', '"').getBytes(UTF_8))));
        long inForce = System.currentTimeMillis() + PolicyCache.MAX_AGE_MILLIS;
        Await.until("the policy to hold", () -> System.currentTimeMillis() > inForce);
    }

    List<Row> rows(String function) {
        return site.rows(Query.all().ofFunction(function), 10_000);
    }
}
