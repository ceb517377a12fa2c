package org.gearsloth.system.users;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.gearsloth.daemon.Controller;
import org.gearsloth.store.Adapter;
import org.gearsloth.store.Query;
import org.gearsloth.system.Calls;
import org.gearsloth.system.Database;
import org.gearsloth.system.Site;
import org.gearsloth.testkit.Await;
import org.gearsloth.testkit.Child;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** The mistakes that a plug-in's author makes: each is named, and none loses a task. */
class FaultyPluginsTest {
    private static final String SOURCE = """
            import java.util.concurrent.CompletionStage;
            import org.gearsloth.config.Options;
            import org.gearsloth.daemon.*;
            import org.gearsloth.store.*;

            public class Mine implements Controller, Adapter {
                public String name() { return "mine"; }
                public Store open(Options options, boolean create) { return new Library().open(options, create); }
                public CompletionStage<?> control(Delivery delivery) {
                    return switch (delivery.task().field("mistake").orElse("")) {
                        case "throw" -> throw new IllegalStateException("out of ink");
                        case "link" -> new Library().control(delivery);
                        default -> delivery.call().exceptionally(failure -> null);
                    };
                }

                public static class Library extends Mine {}
                public static class Future extends Mine {}
                public static class Twin extends Mine { public String name() { return "retry"; } }
                public static class Nameless extends Mine { public String name() { return null; } }
                public static class Throws extends Mine { public Throws() { throw new IllegalStateException("no licence"); } }
            }
            """;

    @TempDir
    static Path jars;

    @TempDir
    Path dir;

    @BeforeAll
    static void build() throws IOException {
        Path classes = jars.resolve("classes");
        Jdk.compile(classes, Files.writeString(jars.resolve("Mine.java"), SOURCE));
        Files.delete(classes.resolve("Mine$Library.class"));
        byte[] future = Files.readAllBytes(classes.resolve("Mine$Future.class"));
        future[6] = 1; // The high byte of the class file's version.
        Files.write(classes.resolve("Mine$Future.class"), future);

        for (String name : List.of("Library", "Future", "Twin", "Nameless", "Throws")) {
            Jdk.pack(jars.resolve(name + ".jar"), classes, Controller.class, "Mine$" + name);
        }
        Jdk.pack(jars.resolve("mine.jar"), classes, Controller.class, "Mine");
        Jdk.pack(jars.resolve("two.jar"), classes, Controller.class, "Mine", "Mine$Twin");
        Jdk.pack(jars.resolve("adapter.jar"), classes, Adapter.class, "Mine");
        Jdk.pack(jars.resolve("future-adapter.jar"), classes, Adapter.class, "Mine$Future");
        Files.writeString(jars.resolve("damaged.jar"), "<html>Not found</html>");
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            mine.jar           | --controllername=nope          | the known ones are mine, passthrough, retry
            damaged.jar        | --controllername=mine          | damaged.jar cannot be read as a jar
            absent.jar         | --controllername=mine          | absent.jar does not exist
            Twin.jar           | --controllername=retry         | RetryController, Mine$Twin
            Twin.jar           | --controllername=@/mine.jar    | Mine is both in
                               | --controllername=@/damaged.jar | damaged.jar cannot be read as a jar
                               | --controllername=@/adapter.jar | names no controller in META-INF/services/
                               | --controllername=@/two.jar     | has the controllers mine, retry
                               | --controllername=@/Library.jar | Mine$Library not found
                               | --controllername=@/Future.jar  | Mine$Future has been compiled by a more recent
                               | --controllername=@/Throws.jar  | no licence
                               | --controllername=@/Nameless.jar | Mine$Nameless has no name
            adapter.jar        | --db=nope                      | the known ones are composite, mine, mysql, postgres
            adapter.jar        | --db=mine                      | Mine$Library
            damaged.jar        | --db=mine                      | damaged.jar cannot be read as a jar
            future-adapter.jar | --db=mine                      | Mine$Future has been compiled by a more recent
            """)
    void aPluginThatCannotLoadEndsTheStartWithOneLine(String onClassPath, String flag, String cause) {
        try (Site site = new Site(dir, Database.SQLITE)) {
            Child daemon = site.launch(
                    onClassPath == null ? Map.of() : Map.of("GEARSLOTH_CLASSPATH", jars + "/" + onClassPath),
                    "gearslothd",
                    List.of(
                            flag.replace("@", jars.toString()),
                            site.server().address().toString()));

            assertThat(daemon.awaitExit()).isEqualTo(1);
            assertThat(daemon.err()).contains(cause).hasLineCount(1);
        }
    }

    @Test
    void aControllerThatThrowsLeavesItsTaskWithTheErrorAndGoesOn() {
        try (Site site = new Site(dir, Database.SQLITE)) {
            site.start("gearslothd", "--controllername=" + jars.resolve("mine.jar"));
            Calls calls = site.worker("f");

            Map.of("throw", "out of ink", "link", "Mine$Library").forEach((mistake, cause) -> {
                String id = site.delay("{'func_name':'f','mistake':'" + mistake + "'}");
                Await.until(
                        "the error " + cause,
                        () -> site.ask("delayedJobStatus", "{'id':'" + id + "'}")
                                .contains(cause));
            });

            site.delay("{'func_name':'f','payload':'fine'}");
            assertThat(calls.await(1).text()).isEqualTo("fine");
        }
    }

    @Test
    void aControllerThatSwallowsEveryFailureCannotEjectATaskThatWasTakenBack() {
        try (Site site = new Site(dir, Database.SQLITE)) {
            String flag = "--controllername=" + jars.resolve("mine.jar");
            site.start("gearslothd", "-ire", flag);
            Child controller = site.start("gearslothd", "-c", flag);
            site.delay("{'func_name':'f'}");
            Await.until("a call that waits for a worker", () -> site.server().total("f") == 1);

            assertThat(controller.terminate()).isZero();

            Await.until("the controller's last reports", () -> site.server().total("delayedJobDone") == 0);
            assertThat(site.rows(Query.all(), 10)).hasSize(1);
        }
    }
}
