package org.gearsloth.system.users;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Collections;
import java.util.HashMap;
import java.util.Map;
import org.gearsloth.system.Database;
import org.gearsloth.system.Site;
import org.gearsloth.task.internal.Functions;
import org.gearsloth.testkit.Await;
import org.gearsloth.testkit.Child;
import org.gearsloth.testkit.Ports;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Runs the code of docs/http.md, and the recipes that use nothing but HTTP. */
class HttpRecipesTest {
    private static final Page RECIPES = Page.named("recipes.md");
    private static final String TOKEN = "a-token-for-this-test";

    @TempDir
    Path dir;

    private final int port = Ports.free();

    @Test
    void curlSubmitsMovesAndWaits() {
        try (Site site = new Site(dir, Database.SQLITE)) {
            site.start("gearslothd", "--http=" + port);
            site.worker("mail", job -> job.complete("sent"));
            String script = Page.named("http.md").code("A first task", "sh").replace("4781", "" + port);

            assertThat(Child.run(dir, Map.of(), "sh", "-ec", script).out()).contains("\"result\":\"sent\"");
        }
    }

    @ParameterizedTest
    @CsvSource({"Python, python, python3, py", "Node.js, js, node, mjs"})
    void aProgramSchedulesAndWorksWithNoGearmanLibrary(String name, String tag, String program, String suffix)
            throws Exception {
        try (Site site = new Site(dir, Database.SQLITE)) {
            site.start(Map.of("GEARSLOTH_HTTP_TOKEN", TOKEN), "gearslothd", "--http=" + port);
            int appPort = Ports.free();
            Map<String, String> env = new HashMap<>(Site.homeIn(dir));
            env.putAll(Map.of(
                    "API", "http://127.0.0.1:" + port,
                    "APP_PORT", "" + appPort,
                    "GEARSLOTH_SERVERS", site.server().address().toString(),
                    "PATH", Site.BIN + ":" + System.getenv("PATH")));
            Files.writeString(dir.resolve("client." + suffix), RECIPES.code(name + " through HTTP", tag));
            Files.writeString(dir.resolve("worker." + suffix), RECIPES.code("A worker in " + name, tag));
            site.own(Child.start(dir, env, "sh", "-ec", RECIPES.code("A worker in Python", "sh")));
            site.server().awaitWorkers("greet");
            site.own(Child.start(dir, env, program, "worker." + suffix));
            Await.until("an unsigned request to be refused", () -> post(appPort).equals("401"));

            assertThat(Child.run(dir, env, program, "client." + suffix).err())
                    .contains("The token is missing or wrong");
            env.put("TOKEN", TOKEN);
            assertThat(Child.run(dir, env, program, "client." + suffix).out()).isEqualTo("succeeded Hello, Ada\n");

            // Python's server closes each connection without saying so, which must fail none of the posts that follow.
            String task = "{'func_name':'greet','payload':{'name':'x'},'runner_retry_count':1}";
            site.ask(Functions.SUBMIT_MANY, Collections.nCopies(200, task).toString());
            site.awaitEmpty();
        }
    }

    private String post(int appPort) {
        return Child.run(dir, Map.of(), "curl", "-so", "/dev/null", "-w%{http_code}", "-d{}", "127.0.0.1:" + appPort)
                .out();
    }
}
