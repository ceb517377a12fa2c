package org.gearsloth.testing;

import static org.assertj.core.api.Assertions.assertThat;

import java.lang.reflect.Constructor;
import java.lang.reflect.Method;
import java.net.URL;
import java.net.URLClassLoader;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.function.Consumer;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import javax.tools.ToolProvider;
import org.gearsloth.gearman.GearmanClient;
import org.gearsloth.gearman.GearmanWorker;
import org.gearsloth.task.Task;
import org.gearsloth.testkit.Gearmand;
import org.gearsloth.testkit.Servers;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;

/** The code of docs/scheduling.md. */
@Timeout(120)
class ManualTest {
    private static final String IMPORTS = Stream.of(
                    "java.time.*",
                    "java.util.*",
                    "java.util.function.*",
                    "org.gearsloth.client.*",
                    "org.gearsloth.gearman.*",
                    "org.gearsloth.task.*",
                    "org.gearsloth.testing.TestScheduler",
                    "org.junit.jupiter.api.Test",
                    "static org.junit.jupiter.api.Assertions.*")
            .map("import %s;\n"::formatted)
            .collect(Collectors.joining());

    private static URLClassLoader compiled;

    @BeforeAll
    static void compile(@TempDir Path dir) throws Exception {
        String[] parts = Files.readString(Path.of("../docs/scheduling.md")).split("```(java)?\n");
        String code = parts[1] + parts[3];
        String source =
                Files.writeString(dir.resolve("Reminders.java"), IMPORTS + code).toString();
        String classPath = System.getProperty("java.class.path");
        assertThat(ToolProvider.getSystemJavaCompiler().run(null, null, null, "-proc:none", "-cp", classPath, source))
                .isZero();
        compiled = new URLClassLoader(new URL[] {dir.toUri().toURL()}, ManualTest.class.getClassLoader());
    }

    @AfterAll
    static void unload() throws Exception {
        compiled.close();
    }

    @Test
    void itsTestPasses() throws Exception {
        Constructor<?> test = compiled.loadClass("RemindersTest").getDeclaredConstructor();
        test.setAccessible(true);
        method("RemindersTest", "remindsAfterTwoDays").invoke(test.newInstance());
    }

    @Test
    void itsWorkflowMailsTheInvoice() throws Exception {
        Constructor<?> order = compiled.loadClass("Order").getDeclaredConstructor(int.class);
        order.setAccessible(true);
        Task pipeline =
                (Task) method("Orders", "pipeline", order.getDeclaringClass()).invoke(null, order.newInstance(17));
        List<String> calls = new ArrayList<>();
        try (TestScheduler test = TestScheduler.start()) {
            for (String function : List.of("charge", "stock", "invoice", "mail", "refund")) {
                test.register(function, job -> {
                    calls.add(function + " " + job.payload().text());
                    job.complete("\"by " + function + "\"");
                });
            }
            test.scheduler().submit(pipeline);
            test.advance(Duration.ZERO);
        }

        assertThat(calls).hasSize(4).endsWith("invoice {\"number\":17}", "mail \"by invoice\"");
    }

    @Test
    @Tag(Servers.TAG)
    void itsWorkerServesAClientInAnyLanguage() throws Exception {
        List<String> sent = new CopyOnWriteArrayList<>();
        try (Gearmand gearmand = Gearmand.start();
                GearmanWorker worker = GearmanWorker.builder()
                        .servers(List.of(gearmand.address()))
                        .build();
                GearmanClient client = GearmanClient.builder()
                        .servers(List.of(gearmand.address()))
                        .build()) {
            method("Reminders", "serve", GearmanWorker.class, Consumer.class)
                    .invoke(null, worker, (Consumer<String>) sent::add);

            client.submit("remind", "{\"order\": 17, \"email\": \"ada@example.com\"}")
                    .result()
                    .join();
        }
        assertThat(sent).containsExactly("ada@example.com");
    }

    private static Method method(String type, String name, Class<?>... parameters) throws Exception {
        Method method = compiled.loadClass(type).getDeclaredMethod(name, parameters);
        method.setAccessible(true);
        return method;
    }
}
