package org.gearsloth.system.users;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.google.gson.JsonObject;
import com.google.gson.JsonParser;
import com.sun.net.httpserver.HttpExchange;
import com.sun.net.httpserver.HttpServer;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import org.gearsloth.system.Database;
import org.gearsloth.system.Site;
import org.gearsloth.task.internal.Functions;
import org.gearsloth.testkit.Await;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Runs the recipe for ordered webhooks in docs/recipes.md, against an application whose customer Acme is down at first. */
class WebhookRecipeTest {
    private static final Page PAGE = Page.named("recipes.md");

    private record Post(String customer, int event, boolean accepted, long at) {}

    private final List<Post> posts = new CopyOnWriteArrayList<>();
    private volatile boolean acmeIsUp;

    @Test
    void deadLettersAreReplayedInOrderAndHoldUpNoOtherCustomer(@TempDir Path dir) throws IOException {
        try (Site site = new Site(dir, Database.SQLITE)) {
            UserShell shell = new UserShell(site);
            shell.startDaemon();
            shell.run("APP_PORT=" + startApplication(site));
            shell.run(sh("Ordered webhooks for each customer")
                    .replace("10s", "1ms")
                    .replace("deliveries 8", "deliveries 2"));

            List<String> ids = shell.run(sh("Sending events")).lines().toList();
            assertThat(shell.awaitKey("event:3")).contains("\"phase\":\"failed\"");
            assertThat(events("acme", false)).containsExactly(1, 1, 2, 2, 3, 3);
            assertThat(shell.run(sh("Dead letters"))).contains(ids);

            site.delay(event("acme", 4));
            long submitted = System.currentTimeMillis();
            site.ask(
                    Functions.SUBMIT_MANY,
                    List.of(event("zed", 1), event("zed", 2), event("zed", 3)).toString());
            Await.until("the other customer's events", () -> events("zed", true).size() == 3);
            assertThat(events("zed", true)).containsExactly(1, 2, 3);
            assertThat(posts.get(posts.size() - 1).at() - submitted).isGreaterThanOrEqualTo(390);
            assertThat(events("acme", false)).doesNotContain(4);

            acmeIsUp = true;
            shell.run(sh("Replaying them"));
            Await.until("the replay", () -> events("acme", true).size() == 4);
            assertThat(events("acme", true)).containsExactly(1, 2, 3, 4);
        }
    }

    /** Returns the port. */
    private int startApplication(Site site) throws IOException {
        HttpServer application = HttpServer.create(new InetSocketAddress(InetAddress.getLoopbackAddress(), 0), 0);
        application.createContext("/send-webhook", this::answer);
        application.start();
        site.own(() -> application.stop(0));
        return application.getAddress().getPort();
    }

    private void answer(HttpExchange exchange) throws IOException {
        try (exchange) {
            JsonObject body = JsonParser.parseString(
                            new String(exchange.getRequestBody().readAllBytes(), UTF_8))
                    .getAsJsonObject();
            String customer = body.get("customer").getAsString();
            boolean accepted = acmeIsUp || !customer.equals("acme");
            posts.add(new Post(customer, body.get("event").getAsInt(), accepted, System.currentTimeMillis()));
            exchange.sendResponseHeaders(accepted ? 204 : 502, -1);
        }
    }

    private List<Integer> events(String customer, boolean accepted) {
        return posts.stream()
                .filter(post -> post.customer().equals(customer) && post.accepted() == accepted)
                .map(Post::event)
                .toList();
    }

    private static String event(String customer, int number) {
        return "{'func_name': 'send-webhook', 'payload': {'customer': '%s', 'event': %d}, 'gearsloth': {'group': '%s'}}"
                .formatted(customer, number, customer);
    }

    private static String sh(String heading) {
        return PAGE.code(heading, "sh");
    }
}
